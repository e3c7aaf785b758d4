"""Shifts limits (CR 8, PL).

Intake only asks for a review. The review replays the day's orders by their own times, so orders that come
late in a file, or a timetable that was down, give the shifts that the live feed would have given.
"""

from dataclasses import replace
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import Min, Sum
from django.utils.translation import gettext_lazy as _

from clearing.limits.announcing import announce_shift
from clearing.limits.models import Review, Shift
from clearing.limits.rule_settings import shift_rule
from clearing.limits.rules.pressure import Spell
from clearing.limits.rules.shifts import Article8, Bound
from clearing.limits.selectors import listed_shifts
from clearing.limits.watching import Trigger, Watch, pressing_orders
from clearing.market import days
from clearing.market.live import SeriesDay, live_series, market_on
from clearing.models import ClaimChange
from core import audit, calendar, clock, texts
from core.compiled import compiled
from core.models import JobCursor
from core.rules.text import Input, Text, Working
from core.snapshot import snapshot
from core.states import lock_name


def ask_for_review(changed_days: set[date]) -> None:
    Review.objects.bulk_create(Review(day=day, due_at=clock.now()) for day in changed_days)


def awaits_a_session(day: date) -> bool:
    """Whether the timetable has yet to clear the working day before this one."""
    previous = calendar.previous_working_day(day)
    is_behind = JobCursor.objects.filter(job="clearing.session", next_day__lte=previous).exists()
    return is_behind and not days.is_cleared(previous) and bool(live_series(previous))


def next_review() -> datetime | None:
    return min((at for _day, at in _reviews_due()), default=None)


def run_review(due_at: datetime) -> None:
    for day in sorted({day for day, at in _reviews_due() if at <= due_at}):
        review(day)


_first_reviews = compiled(lambda: Review.objects.values_list("day", "series").annotate(Min("due_at")))


def _reviews_due() -> list[tuple[date, datetime]]:
    """One that intake asked for is never due after the day's close, so it comes before that day's session."""
    return [(day, at if series else min(at, days.closes_at(day))) for day, series, at in _first_reviews()]


@transaction.atomic
@snapshot()
def review(day: date) -> list[Shift]:
    """Makes every shift whose condition has been met by now, and sets a countdown for those under way."""
    last_cleared = days.lock_for_intake()
    lock_name("limit shifts")
    # Before the orders are read: a request that commits later stays, and brings another review.
    Review.objects.filter(day=day).delete()
    if last_cleared and day <= last_cleared:
        return []
    now, made, watches = clock.now(), [], _watches(day)
    orders = pressing_orders(day, watches)
    for watch in watches:
        series = watch.item.series
        while watch.shifts_left and (trigger := watch.next_trigger(orders[series.pk], now)):
            if trigger.at > now:
                Review.objects.create(day=day, due_at=trigger.at, series=series, bound=_side(trigger.bound))
                break
            made.append(_shift(watch, trigger))
    return made


def record_shift(
    before: SeriesDay, after: SeriesDay, why: Working, workings: dict[str, Working], **fields: Any
) -> Shift:
    """Stores a change of the day's figures and tells the members. The result of `why` is a sentence."""
    shift = Shift.objects.create(
        series=after.series,
        lower_before=before.lower,
        upper_before=before.upper,
        rate_before=before.margin_rate,
        lower=after.lower,
        upper=after.upper,
        margin_rate=after.margin_rate,
        raised_rate=after.raised_rate,
        workings={name: texts.store(working) for name, working in {"cause": why, **workings}.items()},
        **fields,
    )
    audit.record("shift", shift, why.result)
    announce_shift(shift, before, after, why.result, why.clause)
    return shift


def _watches(day: date) -> list[Watch]:
    shifts, opens, closes = listed_shifts(day), days.opens_at(day), days.closes_at(day)
    watches = []
    for item in market_on(day).values():
        rule = shift_rule(item.series.contract_type, day)
        earlier = [shift for shift in shifts if shift.series_id == item.series.pk]
        left = rule.most - sum(shift.cause != Shift.Cause.DECISION for shift in earlier)
        if left > 0:
            since = max([opens, *(shift.at for shift in earlier)])
            watches.append(Watch(item, rule, day, Spell(since, closes), left))
    return watches


def _shift(watch: Watch, trigger: Trigger) -> Shift:
    before, rule, side = watch.item, watch.rule, _side(trigger.bound)
    if isinstance(rule, Article8):
        move = rule.move(before.morning, watch.bounds, trigger.bound, any_debt=_any_debt(trigger.at))
        cause, clause, halt_until = (
            Shift.Cause.ARTICLE_8,
            "CR 8.3",
            trigger.at + rule.halt if rule.halt else None,
        )
    else:
        move = rule.move(before.morning, watch.bounds, trigger.bound)
        cause, clause, halt_until = Shift.Cause.PROCEDURE, "PL 3", None
    raised_rate = move.raised_rate or before.raised_rate
    after = replace(before, lower=move.bounds.lower, upper=move.bounds.upper, raised_rate=raised_rate)
    workings = {side: move.working}
    if move.rate_working and after.margin_rate == move.raised_rate:
        workings["margin_rate"] = move.rate_working
    watch.item, watch.window = after, Spell(trigger.at, watch.window.end)
    watch.shifts_left -= 1
    fields = {"day": watch.day, "at": trigger.at, "cause": cause, "bound": side, "halt_until": halt_until}
    return record_shift(before, after, _why(trigger, clause), workings, **fields)


def _why(trigger: Trigger, clause: str) -> Working:
    if trigger.bound is Bound.UPPER:
        sentence = _(
            "A shift of the upper limit began at %(at)s: bids had stood above %(price)s since %(since)s."
        )
    else:
        sentence = _(
            "A shift of the lower limit began at %(at)s: offers had stood below %(price)s since %(since)s."
        )
    inputs: list[Input] = [(_("Threshold"), trigger.threshold)]
    if trigger.share:
        inputs += [
            (_("Open positions in the series"), trigger.share.series),
            (_("Open positions in its contract type"), trigger.share.contract_type),
        ]
    result = Text(sentence, at=trigger.at, price=trigger.threshold, since=trigger.since)
    return Working(
        _("Orders past the threshold, without a break, for the waiting time"), clause, result, inputs
    )


def _any_debt(moment: datetime) -> bool:
    owed = ClaimChange.objects.filter(at__lte=moment).aggregate(total=Sum("amount"))["total"]
    return bool(owed)


def _side(bound: Bound) -> str:
    return bound.name.lower()
