"""The liquidation day's session: what is still open goes to other members, and the member is defaulted."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues, guarantee_calls, liquidation, orders, waterfalls
from clearing.defaults.models import Default, TransferredPosition, Waterfall
from clearing.defaults.rules.liquidation import forced_transfer
from clearing.market import days, positions
from clearing.market.live import live_series
from clearing.models import PositionMove, Series
from clearing.money import accounts, repayment
from core import audit, calendar, clock, texts
from core.reckoning import Scope, reckon
from core.rules.text import Text, Working
from core.states import advance
from members.models import Member
from members.notices import notify


def close_out(day: date, prices: dict[str, Decimal]) -> None:
    """Session step 3 (CR 22.3(3), 22.5). `prices` are the settlement prices, by series code."""
    cases = [case for case in dues.open_cases() if case.liquidation_day and case.liquidation_day <= day]
    if not cases:
        return
    # Earlier defaulters too: after downtime, their trades of later days may have been loaded already.
    _transfer({case.member.code: case for case in cases}, day, prices)
    for case in cases:
        if case.state == Default.State.LIQUIDATING:
            orders.lapse(case)
            advance(case, "close_out", Waterfall.objects.get_or_create(day=day)[0])
            _tell_defaulter(case, advance(case.member, "declare_default"), day)


def finish_day(day: date) -> None:
    """Once the day's money has moved."""
    waterfalls.fix_reserve_cap(day)
    reckon(Scope.MONEY, cause=Text(_("The session of %(day)s has moved money."), day=day))


def close_without_session(day: date) -> None:
    """No session runs once the last series has executed, but a default on its final price must go on."""
    if live_series(day) or days.is_cleared(day):
        return
    close_out(day, {})
    repayment.repay_together(
        repayment.owing_members(), f"close:{day}:repayment", min(clock.now(), days.closes_at(day))
    )
    finish_day(day)


def _transfer(cases: dict[str, Default], day: date, prices: dict[str, Decimal]) -> None:
    held = positions.holdings(through=day)
    members = Member.objects.in_bulk(held, field_name="code")
    # A series that executes today closes by itself.
    going_on = {series.code: series for series in live_series(day) if series.execution_date > day}
    changes = {
        key: -quantity
        for code in cases.keys() & held.keys()
        for key, quantity in positions.account_positions(members[code], through=day).items()
        if key[1] in going_on
    }
    for code, series in going_on.items():
        net = {member: by_series[code].net for member, by_series in held.items() if code in by_series}
        leaving = {member: net.pop(member) for member in cases if member in net}
        for member, quantity in leaving.items():
            if quantity:
                _give_up(cases[member], series, day, quantity, prices[code])
        for member, working in forced_transfer(sum(leaving.values()), net).items():
            changes[accounts.transferred_account(members[member]).code, code] = working.result
            _take_over(members[member], series, day, working, prices[code])
    liquidation.move_positions(changes, day, prices, PositionMove.Reason.FORCED_TRANSFER)


def _give_up(case: Default, series: Series, day: date, quantity: int, price: Decimal) -> None:
    TransferredPosition.objects.create(
        day=day, member=case.member, default=case, series=series, quantity=-quantity, price=price
    )
    summary = _("A position of %(quantity)s in %(series)s was transferred at %(price)s")
    values = {"quantity": quantity, "series": series.code, "price": series.contract.to_tick(price)}
    audit.record("transfer", case, Text(summary, **values))


def _take_over(member: Member, series: Series, day: date, working: Working, price: Decimal) -> None:
    TransferredPosition.objects.create(
        day=day,
        member=member,
        series=series,
        quantity=working.result,
        price=price,
        working=texts.store(working),
    )
    notify(
        member,
        "position_transferred",
        Text(_("A position in %(series)s was transferred to you"), series=series.code),
        Text(
            _(
                "Your net position changed by %(quantity)s, at the settlement price of %(price)s. It is "
                "booked apart."
            ),
            quantity=working.result,
            price=series.contract.to_tick(price),
        ),
        clause="CR 22.5",
        link=guarantee_calls.PAGE,
    )


def _tell_defaulter(case: Default, member: Member, day: date) -> None:
    notify(
        member,
        "defaulted",
        _("You are in default"),
        Text(
            _(
                "Your positions are closed. Any debt left on the morning of %(day)s will be met from the "
                "funds."
            ),
            day=calendar.next_working_day(day),
        ),
        clause="CR 23",
        link=case.get_absolute_url(),
    )
