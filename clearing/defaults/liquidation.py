"""Starts a forced liquidation: the member is blocked, and its positions are gathered (CR 22.3(2))."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Max
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.defaults import orders
from clearing.defaults.models import Default
from clearing.market import days, positions
from clearing.market.live import market_on
from clearing.models import Order, PositionMove, Series, TradingAccount
from clearing.money import margin_calls
from core import audit, clock
from core.rules.text import Text
from core.states import advance
from members.models import Entry, Member
from members.notices import notify


def open_case(member: Member, ground: Default.Ground, **particulars: object) -> Default:
    last_payment = member.payments.aggregate(last=Max("pk", default=0))["last"]
    last_entry = Entry.objects.aggregate(last=Max("pk", default=0))["last"]
    case = Default.objects.create(
        member=member, ground=ground, last_payment_id=last_payment, last_entry_id=last_entry, **particulars
    )
    audit.record("open", case, ground.label)
    return case


def close_margin_call(member: Member) -> None:
    if call := margin_calls.open_call(member):
        advance(call, "close")


def start(failed: Sequence[tuple[Default, Mapping[str, object] | None]]) -> None:
    """Takes each case with its failed test, if it had one. Call it with the books locked."""
    if not failed:
        return
    days.lock_for_intake()
    day = days.trading_day()
    prices = {code: item.price for code, item in market_on(day).items()}
    for case, test in failed:
        case = advance(case, "liquidate", day, test)
        member = advance(case.member, "liquidate")
        close_margin_call(member)
        withdrawn = Order.objects.filter(
            day=day, member=member, ended_at=None, placed_at__lte=clock.now()
        ).update(ended_at=clock.now())
        moved = _gather_positions(member, day, prices)
        summary = _(
            "Accounts blocked, access suspended. Orders withdrawn: %(orders)s. Positions moved: %(moved)s"
        )
        audit.record("block", case, Text(summary, orders=withdrawn, moved=moved))
        notify(
            member,
            "liquidating",
            _("Your positions are being liquidated"),
            _(
                "Your accounts are blocked for payouts, your access is suspended and your orders are "
                "withdrawn. Your clients' positions are now in your own account. What is still open "
                "at the close will be transferred to other members."
            ),
            clause="CR 22.3",
            link=case.get_absolute_url(),
        )
    hooks.orders_changed({day})
    # Last, so that no order is priced against one that has just been withdrawn.
    orders.follow_positions()


def _gather_positions(member: Member, day: date, prices: dict[str, Decimal]) -> int:
    held = positions.account_positions(member, through=day)
    elsewhere = {key: quantity for key, quantity in held.items() if key[0] != member.code}
    changes = {key: -quantity for key, quantity in elsewhere.items()}
    for (_account, series), quantity in elsewhere.items():
        changes[member.code, series] = changes.get((member.code, series), 0) + quantity
    move_positions(changes, day, prices, PositionMove.Reason.FROM_CLIENTS)
    return len(elsewhere)


def move_positions(
    changes: dict[tuple[str, str], int], day: date, prices: dict[str, Decimal], reason: str
) -> None:
    """`changes` are by account code and series code."""
    accounts = TradingAccount.objects.in_bulk({account for account, _series in changes}, field_name="code")
    listed = Series.objects.in_bulk({series for _account, series in changes}, field_name="code")
    PositionMove.objects.bulk_create(
        PositionMove(
            day=day,
            account=accounts[account],
            series=listed[series],
            quantity=quantity,
            price=prices[series],
            reason=reason,
        )
        for (account, series), quantity in changes.items()
        if quantity
    )
