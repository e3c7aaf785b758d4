"""Cuts a failing trial down to the few facts that it needs."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from kase_portal.simulation.events import EVERYTHING, FUTURES, Event
from kase_portal.simulation.market import REPO_KEYS, Market
from kase_portal.simulation.trial import FreshDatabase, Trial, replay


def shrink(trial: Trial, fresh: FreshDatabase, most_replays: int) -> Trial:
    """The smallest trial found that fails the same check."""
    shrinker = _Shrinker(trial, fresh, most_replays)
    shrinker.drop_groups(lambda event: event.scope in (FUTURES, EVERYTHING))
    shrinker.drop_groups(lambda event: event.scope == FUTURES)
    shrinker.drop_groups(lambda event: event.scope)
    shrinker.drop_groups(lambda event: event.kind)
    shrinker.drop_runs()
    shrinker.deliver_on_time()
    return _without_unused_set_up(shrinker.best)


class _Shrinker:
    def __init__(self, trial: Trial, fresh: FreshDatabase, most_replays: int) -> None:
        self.best, self._fresh, self._replays_left = trial, fresh, most_replays
        self._tried: set[frozenset[Event]] = set()

    @property
    def _events(self) -> list[Event]:
        return [event for event in self.best.events if event.at <= self.best.acts[-1].at]

    def drop_groups(self, key: Callable[[Event], object]) -> None:
        keys = [key(event) for event in self._events]
        for group in sorted(dict.fromkeys(keys), key=keys.count, reverse=True):
            self._try([event for event in self._events if key(event) != group])

    def drop_runs(self) -> None:
        for size in _halves(len(self._events) // 4):
            for end in range(len(self._events), 0, -size):
                events = self._events
                self._try(events[: max(end - size, 0)] + events[end:])

    def deliver_on_time(self) -> None:
        for event in self._events:
            if event.is_late or event.is_repeated:
                plain = replace(event, as_delivered=event.on_time)
                self._try([plain if other is event else other for other in self._events])

    def _try(self, events: list[Event]) -> None:
        fault, ends_at = self.best.fault, self.best.acts[-1].at
        if not (fault and events and self._replays_left) or events == self._events:
            return
        if frozenset(events) in self._tried:
            return
        self._tried.add(frozenset(events))
        self._replays_left -= 1
        market = Market(self.best.market.set_up, [at for at in self.best.market.moments if at <= ends_at])
        trial = replay(market, events, self._fresh, only=fault.check)
        if trial.fault and trial.fault.check == fault.check:
            self.best = trial


def _halves(size: int) -> Iterator[int]:
    while size > 1:
        yield size
        size //= 2
    yield 1


def _without_unused_set_up(trial: Trial) -> Trial:
    scopes = {event.scope for event in trial.events if event.at <= trial.acts[-1].at}
    if scopes - {FUTURES, EVERYTHING}:
        return trial
    set_up = {key: value for key, value in trial.market.set_up.items() if key not in REPO_KEYS}
    return replace(trial, market=replace(trial.market, set_up=set_up))
