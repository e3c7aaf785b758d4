"""What a kind of fact is made from: dice, and the market as it stands when everything is known on time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from itertools import count
from random import Random
from typing import Any

from kase_portal.simulation.events import Act, Event, IfRefused, in_flight
from kase_portal.simulation.market import HOURS
from kase_portal.simulation.run import Run
from members.models import Member
from repo.models import Deal

TRADING_HOURS = ("10:00", "11:00", "12:15", "14:00")
_LATE, _TWICE = 0.4, 0.2
# In moments: mostly a few hours, now and then overnight.
_DELAYS = (1, 1, 1, 2, 2, 3, 4, 8)


class World:
    def __init__(self, run: Run, random: Random, events: list[Event]) -> None:
        self.run, self.random, self.events = run, random, events
        self.almanac, self.set_up = run.almanac, run.market.set_up
        self._numbers = count(1)

    @property
    def now(self) -> datetime:
        return self.run.now

    @property
    def today(self) -> date:
        return self.now.date()

    def happenings(self) -> Iterator[Event]:
        """What happens at this moment. Play each before asking for the next."""
        is_working = self.almanac.is_working(self.today)
        for name, entry in sorted(_KINDS.items(), key=lambda item: (item[1].order, item[0])):
            is_time = f"{self.now:%H:%M}" in entry.hours and (is_working or entry.on_days_off)
            if is_time and self.chance(entry.chance):
                for event in entry.make(self):
                    yield replace(event, kind=name)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def name(self, prefix: str) -> str:
        return f"{prefix}{next(self._numbers)}"

    def tenge(self, most: int) -> Decimal:
        return Decimal(self.random.randint(1, most * 100)).scaleb(-2)

    def members(self, *statuses: str) -> list[str]:
        found = Member.objects.filter(status__in=statuses) if statuses else Member.objects.all()
        return sorted(found.values_list("code", flat=True))

    def fact(self, kind: str, name: str, fact: str) -> Any:
        return self.run.read(kind, name, fact)[fact]

    def deals(self, **filters: Any) -> list[tuple[str, Deal]]:
        names = self.run.deals()
        found = Deal.objects.filter(**filters).select_related("seller", "buyer", "security").order_by("pk")
        return [(names[deal.pk], deal) for deal in found] if names else []

    def is_all_known(self, scope: str) -> bool:
        return not in_flight(self.events, scope, self.now)

    def later(self, since: datetime | None = None, latest: datetime | None = None) -> datetime:
        """One of the next moments; `since` itself if there is none by `latest`."""
        since = since or self.now
        ahead = [at for at in self.run.market.moments if since < at <= (latest or at)]
        return ahead[min(self.random.choice(_DELAYS), len(ahead)) - 1] if ahead else since

    def act(self, word: str, /, **fields: Any) -> Act:
        return Act(self.now, word, fields)

    def at_once(self, scope: str, *acts: Act) -> Event:
        """Something done through the exchange itself, which can't hear of it late."""
        return Event(self.now, scope, acts, acts)

    def reported(
        self,
        scope: str,
        act: Act,
        late: Act | None = None,
        *,
        latest: datetime | None = None,
        repeatable: bool = True,
        if_refused: IfRefused = IfRefused.FAULT,
    ) -> Event:
        """News from outside, which may come late (as `late`, if that needs other words) and twice."""
        at = self.later(latest=latest) if self.chance(_LATE) else self.now
        dated = late or act
        delivered = [replace(dated if at > self.now else act, at=at, if_refused=if_refused)]
        if repeatable and self.chance(_TWICE):
            delivered.append(replace(dated, at=self.later(at, latest), if_refused=IfRefused.NOTHING))
        return Event(self.now, scope, (act,), tuple(delivered))


Maker = Callable[[World], Iterable[Event]]


@dataclass(frozen=True)
class _Kind:
    make: Maker
    chance: float
    hours: Sequence[str]
    on_days_off: bool
    order: int


_KINDS: dict[str, _Kind] = {}


def kind(
    chance: float = 1, hours: Sequence[str] = HOURS, *, on_days_off: bool = False, order: int = 50
) -> Callable[[Maker], Maker]:
    """f(world) yields events. It is asked, with this chance, at each of these hours of each working day.

    An event that is refused on time never happened, so it need only be plausible.
    """

    def register(make: Maker) -> Maker:
        if _KINDS.setdefault(make.__name__, _Kind(make, chance, hours, on_days_off, order)).make is not make:
            raise ValueError(f"Two kinds of fact are named {make.__name__}")
        return make

    return register
