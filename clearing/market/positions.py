"""Positions as they stand: the last session's, with the trades and moves since."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import F, Q, QuerySet, Sum, Value

from clearing.market.days import cleared_through, last_session
from clearing.models import (
    DayFlow,
    MemberPosition,
    Order,
    PositionLine,
    PositionMove,
    Session,
    Trade,
    TradingAccount,
)
from core.compiled import compiled
from members.models import Member


@dataclass
class Holding:
    """The arguments of `rules.variation_margin`: carried from the last session, and traded since."""

    opening: int = 0
    traded: int = 0
    cost: Decimal = Decimal(0)

    @property
    def net(self) -> int:
        return self.opening + self.traded


def holdings(member: Member | None = None, through: date = date.max) -> dict[str, dict[str, Holding]]:
    """Net holdings by member code, then series code, counting trades up to the day `through`.

    It reads sums, never trades, so a busy market costs no more than a quiet one.
    """
    cleared = cleared_through()
    rows = _members_changes(cleared, through, member) if member else _changes(cleared, through)
    found: dict[str, dict[str, Holding]] = defaultdict(lambda: defaultdict(Holding))
    for code, series, opening, traded, cost in rows:
        holding = found[code][series]
        holding.opening += opening
        holding.traded += traded
        holding.cost += cost
    return {code: dict(by_series) for code, by_series in found.items()}


def _changes(cleared: date, through: date, member: Member | None = None) -> QuerySet[Any, Any]:
    """Rows of member code, series code, and what they add to each field of a `Holding`."""
    session = Session.objects.filter(state=Session.State.COMPLETED, day=cleared).values("pk")[:1]
    carried = MemberPosition.objects.filter(session=session).exclude(closing=0)
    flows = DayFlow.objects.filter(day__gt=cleared, day__lte=through)
    moves = PositionMove.objects.filter(day__gt=cleared, day__lte=through)
    if member:
        carried, flows = carried.filter(member=member), flows.filter(member=member)
        moves = moves.filter(account__member=member)
    return carried.values_list("member__code", "series__code", "closing", Value(0), Value(Decimal(0))).union(
        flows.values_list(
            "member__code",
            "series__code",
            Value(0),
            F("bought") - F("sold"),
            F("bought_value") - F("sold_value"),
        ),
        moves.values_list(
            "account__member__code", "series__code", Value(0), "quantity", F("quantity") * F("price")
        ),
        all=True,
    )


_members_changes = compiled(_changes)


def net_positions(member: Member) -> dict[str, int]:
    """Own and clients' together, by series code, long positive. Flat series are left out."""
    return {series: item.net for series, item in holdings(member).get(member.code, {}).items() if item.net}


def account_positions(
    member: Member, account: TradingAccount | None = None, through: date = date.max
) -> dict[tuple[str, str], int]:
    """Open positions by account code and series code, for one of the member's accounts or for all."""
    session = last_session()
    since = session.day if session else date.min
    lines = PositionLine.objects.filter(session=session, member=member).exclude(closing=0)
    # Named days, unlike a range of them, let the index go straight to the member's trades.
    traded = DayFlow.objects.filter(member=member, day__gt=since, day__lte=through)
    days = list(traded.values_list("day", flat=True).distinct())
    trades = Trade.objects.filter(day__in=days, state=Trade.State.REPORTED)
    buys, sells = trades.filter(buyer_member=member), trades.filter(seller_member=member)
    moves = PositionMove.objects.filter(day__gt=since, day__lte=through, account__member=member)
    if account:
        lines, moves = lines.filter(account=account), moves.filter(account=account)
        buys, sells = buys.filter(buyer=account), sells.filter(seller=account)
    totals: dict[tuple[str, str], int] = defaultdict(int)
    for code, series, quantity in [
        *lines.values_list("account__code", "series__code", "closing"),
        *buys.values_list("buyer__code", "series__code").annotate(total=Sum("quantity")),
        *sells.values_list("seller__code", "series__code").annotate(total=-Sum("quantity")),
        *moves.values_list("account__code", "series__code").annotate(total=Sum("quantity")),
    ]:
        totals[code, series] += quantity
    return {key: quantity for key, quantity in sorted(totals.items()) if quantity}


def holds_any(member: Member) -> bool:
    """Positions taken over from a defaulter offset the member's own (CR 22.5(3)), and no client's."""
    totals: dict[tuple[str, str], int] = defaultdict(int)
    for (account, series), quantity in account_positions(member).items():
        totals[account.removesuffix("/*"), series] += quantity
    return any(totals.values())


def is_dealing(account: TradingAccount) -> bool:
    """Whether it has an order that stands, or a trade that is not cleared yet."""
    since = cleared_through()
    days = DayFlow.objects.filter(member=account.member_id, day__gt=since).values_list("day", flat=True)
    trades = Trade.objects.filter(day__in=list(days.distinct()), state=Trade.State.REPORTED)
    sides = Q(buyer_member=account.member_id, buyer=account) | Q(
        seller_member=account.member_id, seller=account
    )
    orders = Order.objects.filter(day__gt=since, member=account.member_id, account=account, ended_at=None)
    return orders.exists() or trades.filter(sides).exists()
