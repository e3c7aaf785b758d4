"""The check that the trading system asks for before it takes an order (CR 7.3, 9, 17.1).

It costs one query, takes no lock and writes nothing.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import connection
from django.utils.translation import gettext_lazy as _

from clearing.defaults import halts
from clearing.intake import checks
from clearing.limits.conditions import Conditions, conditions
from clearing.limits.rules.room import Funds, MarginTest, margin_test
from clearing.market.live import SeriesDay
from clearing.models import Order
from core import clock
from core.files.faults import excerpt
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Phrase, Tenge
from members.models import Member

MAY_ORDER = (Member.Status.ACTIVE, Member.Status.INSOLVENT)


class LimitBroken(Refusal):
    """`allowed` and `shortfall` are in points for a price limit, and in tenge for the position limit."""

    def __init__(
        self,
        code: str,
        message: Phrase,
        clause: str,
        allowed: Decimal,
        shortfall: Decimal,
        /,
        **values: object,
    ) -> None:
        super().__init__(code, message, clause, **values)
        self.allowed, self.shortfall = allowed, shortfall

    def details(self) -> dict[str, object]:
        return {"limit": self.code, "allowed": f"{self.allowed:f}", "shortfall": f"{self.shortfall:f}"}


@dataclass(frozen=True)
class Exposure:
    """A row of the `limits_exposure` function: the member of an account, as of one moment."""

    stamp: str | None
    member_id: int
    status: str
    struck_off: bool
    suspended: bool
    admitted: bool
    margin: str
    debt: str
    standing: int
    # [series id, contracts], to be summed by series.
    positions: list[list[int]]


def check_order(account: str, series: str, side: str, quantity: int, price: Decimal) -> MarginTest:
    """Returns the margin figures of an order that passes, and raises Refusal for one that does not."""
    now = clock.now()
    checks.check_quantity(quantity)
    exposure = _exposure(account, series, side, now.date())
    today = conditions(exposure.stamp, now.date())
    if (item := today.market.get(series)) is None:
        message = _("%(series)s is not traded on %(day)s.")
        raise Refusal("series_not_live", message, series=excerpt(series), day=today.day)
    _check_trading(today, item, now)
    _check_member(exposure, account, item)
    _check_price(item, price)
    return _check_margin(today, exposure, series, 1 if side == Order.Side.BUY else -1, quantity)


def check_own_order(member: Member, account: str, **order: Any) -> MarginTest:
    """The same for a member, which learns nothing of accounts that are not its own."""
    if account.partition("/")[0] != member.code:
        raise checks.unknown_account(account)
    return check_order(account, **order)


def _exposure(account: str, series: str, side: str, day: date) -> Exposure:
    if "\0" in account:
        raise checks.unknown_account(account)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT limits_exposure(%s, %s, %s, %s)", [account, series.replace("\0", ""), str(side), day]
        )
        (found,) = cursor.fetchone()
    if found is None:
        raise checks.unknown_account(account)
    return Exposure(**found)


def _check_trading(today: Conditions, item: SeriesDay, now: datetime) -> None:
    if today.hours is None or not today.hours[0] <= now <= today.hours[1]:
        raise Refusal("trading_closed", _("Futures trading is closed."), "CR 2.4")
    if today.halted_until and now <= today.halted_until:
        message = _("Trading is halted for a limit shift until %(until)s.")
        raise Refusal("trading_halted", message, "CR 8.4", until=today.halted_until)
    if today.may_be_suspended and halts.suspension_at(item.series, now):
        message = _("The Board has suspended trading in %(series)s.")
        raise Refusal("trading_suspended", message, "CR 25.1", series=item.series.code)


def _check_member(exposure: Exposure, account: str, item: SeriesDay) -> None:
    if exposure.status not in MAY_ORDER:
        message = _("%(account)s can't trade: the member's status is “%(status)s”.")
        status = Member.Status(exposure.status).label
        raise Refusal("member_not_trading", message, "CR 5.1, 22.3", account=account, status=status)
    if exposure.suspended:
        message = _("%(account)s can't trade: the Board has suspended the member.")
        raise Refusal("member_suspended", message, "CR 27.3", account=account)
    if exposure.struck_off:
        raise Refusal("client_struck_off", _("%(account)s has been struck off."), "CR 3.9", account=account)
    if not exposure.admitted:
        message = _("%(account)s can't trade: the member is not admitted to %(type)s.")
        raise Refusal(
            "type_not_admitted", message, "CR 5.1", account=account, type=item.series.contract_type.code
        )


def _check_price(item: SeriesDay, price: Decimal) -> None:
    checks.check_price(item.series, price)
    if item.lower <= price <= item.upper:
        return
    if price > item.upper:
        code, bound = "upper_limit", item.upper
        message = _("The price %(price)s is %(gap)s above the upper limit, %(bound)s.")
    else:
        code, bound = "lower_limit", item.lower
        message = _("The price %(price)s is %(gap)s below the lower limit, %(bound)s.")
    price, bound, gap = map(item.series.contract.to_tick, (price, bound, abs(price - bound)))
    raise LimitBroken(code, message, "CR 7.3", bound, gap, price=price, gap=gap, bound=bound)


def _check_margin(today: Conditions, exposure: Exposure, series: str, sign: int, quantity: int) -> MarginTest:
    positions: dict[str, int] = defaultdict(int)
    for series_id, contracts in exposure.positions:
        if code := today.codes.get(series_id):
            positions[code] += contracts
    funds = Funds(
        Decimal(exposure.margin), Decimal(exposure.debt), today.reserved.get(exposure.member_id, ZERO)
    )
    test = margin_test(
        today.model, positions, funds, series, standing=sign * exposure.standing, order=sign * quantity
    )
    if test.shortfall:
        raise LimitBroken(
            "position_limit",
            _(
                "The position limit is exceeded by %(shortfall)s: initial margin would be %(required)s, "
                "and %(available)s is available."
            ),
            "CR 9.3",
            test.available,
            test.shortfall,
            shortfall=Tenge(test.shortfall),
            required=Tenge(test.required),
            available=Tenge(test.available),
        )
    return test
