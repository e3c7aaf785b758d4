"""Checks that several services share. Each raises a Refusal."""

from collections.abc import Callable
from datetime import date, time
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.dated_settings import Setting
from core.db import MAX_MONEY
from core.refusals import Forbidden, Refusal
from core.rules.money import TIYN, is_multiple
from core.rules.text import Words
from members.models import Member
from repo.models import Deal, Side
from repo.rule_settings import CLOSES, OPENS
from repo.rules.figures import PRICE_STEP


def passes(check: Callable[..., object], *arguments: object) -> bool:
    try:
        check(*arguments)
    except Refusal:
        return False
    return True


def side_of(deal: Deal, member: Member) -> str:
    if member.pk not in (deal.seller_id, deal.buyer_id):
        raise Forbidden("not_a_party", _("Only a side of the deal may do this."))
    return Side.SELLER if member.pk == deal.seller_id else Side.BUYER


def require_state(deal: Deal, *states: str) -> None:
    if deal.state not in states:
        raise Refusal(
            "wrong_state",
            _("%(subject)s is “%(state)s”, so this can't be done now."),
            subject=deal.number,
            state=Deal.State(deal.state).label,
        )


def require_running_direct(deal: Deal, clause: str) -> None:
    """An open direct repo whose closing day has not gone by."""
    require_state(deal, Deal.State.OPEN)
    if not deal.is_direct:
        raise Refusal("direct_only", _("This is possible in a direct repo only."), clause)
    if deal.closing_date < clock.today():
        raise Refusal(
            "closing_day_gone", _("The closing day has gone by; the depository's report is awaited.")
        )


def has_passed(hour: Setting[time], day: date) -> bool:
    return clock.now() > clock.at(day, hour.on(day))


def require_by(hour: Setting[time], clause: str) -> None:
    """A working day, up to and including the hour."""
    today = clock.today()
    if not calendar.is_working_day(today) or has_passed(hour, today):
        message = _("This can be done on a working day by %(hour)s.")
        raise Refusal("too_late", message, clause, hour=hour.on(today))


def require_trading_hours() -> None:
    today = clock.today()
    opens, closes = OPENS.on(today), CLOSES.on(today)
    if not (calendar.is_working_day(today) and opens <= clock.now().time() <= closes):
        message = _("Repo trades on working days from %(opens)s to %(closes)s.")
        raise Refusal("market_closed", message, "RR 7", opens=opens, closes=closes)


def require_between(
    label: Words, value: Decimal | int, least: Decimal | int, most: Decimal | int, step: Decimal = PRICE_STEP
) -> None:
    if not (Decimal(value).is_finite() and least <= value <= most and is_multiple(Decimal(value), step)):
        message = _("%(label)s: give a number from %(least)s to %(most)s, in steps of %(step)s.")
        raise Refusal("out_of_range", message, label=label, least=least, most=most, step=step)


def require_money(label: Words, amount: Decimal) -> None:
    require_between(label, amount, TIYN, MAX_MONEY, TIYN)
