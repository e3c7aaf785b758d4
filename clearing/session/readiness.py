"""Why a day's session can't run yet."""

from datetime import date

from django.db.models import Min
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.market import days
from clearing.models import CompleteDay, Series, SuppliedPrice, Trade
from clearing.rule_settings import HOLD_SESSION
from clearing.session.prices import supplied_prices
from core.loads.selectors import unfinished
from core.timetable import Wait

FEED_KINDS = ("trades", "orders", "prices")


def still_loading() -> Wait:
    return Wait("still_loading", _("The day's trades, orders or prices are still being loaded."))


def still_reopened(day: date) -> Wait:
    return Wait("reopened", _("%(day)s has been reopened, and two people must clear it again."), day=day)


def missing_inputs(day: date) -> list[Wait]:
    """What makes it impossible to work out the session at all."""
    found = []
    uncleared = Trade.objects.filter(day__gt=days.cleared_through(), day__lt=day, state=Trade.State.REPORTED)
    if (reopened := days.reopened_day()) and reopened < day:
        found.append(still_reopened(reopened))
    elif earlier := uncleared.aggregate(first=Min("day"))["first"]:
        found.append(
            Wait("earlier_day", _("The trades of %(day)s must be cleared first."), "CR 18.1", day=earlier)
        )
    executing = Series.objects.filter(state=Series.State.LIVE, execution_date__lte=day)
    lacking = executing.exclude(code__in=supplied_prices(day, SuppliedPrice.Kind.FINAL))
    if codes := ", ".join(lacking.values_list("code", flat=True)):
        message = _("The final price of %(series)s for %(day)s has not been supplied.")
        found.append(Wait("no_final_price", message, "CR 11.6", series=codes, day=day))
    return found


def obstacles(day: date) -> list[Wait]:
    """All but doubt, which takes the day's prices to find: see `doubts.reasons_to_wait`."""
    found = missing_inputs(day)
    if days.reopened_day() == day:
        found.append(still_reopened(day))
    if unfinished(*FEED_KINDS):
        found.append(still_loading())
    if HOLD_SESSION.on(day) and not CompleteDay.objects.filter(day=day).exists():
        found.append(Wait("held", _("Nobody has yet declared %(day)s complete."), day=day))
    return [*found, *(reason for reasons in hooks.session_held(day) for reason in reasons)]
