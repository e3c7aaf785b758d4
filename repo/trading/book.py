"""What members may see of the automatic market: rates and amounts, and no names."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Count, Q, Sum

from core.rules.money import ZERO
from members.models import Member
from repo.models import Deal, Instrument, Order
from repo.rules import automatic
from repo.rules.figures import Figure
from repo.trading.auction import resting_orders


@dataclass(frozen=True)
class Level:
    rate: Decimal
    amount: Decimal
    orders: int
    own: Decimal


@dataclass(frozen=True)
class TermRate:
    term: int
    deals: int
    volume: Decimal
    rate: Figure


def levels(instrument: Instrument, side: str, viewer: Member | None) -> list[Level]:
    """Best rate first. `own` is the viewer's part of the amount."""
    rows = (
        resting_orders(instrument)
        .filter(side=side)
        .values_list("rate")
        .annotate(total=Sum("remaining"), count=Count("pk"))
        .annotate(own=Sum("remaining", filter=Q(member=viewer), default=ZERO))
        .order_by("-rate" if side == Order.Side.BORROW else "rate")
    )
    return [Level(*row) for row in rows]


def term_rates(day: date) -> list[TermRate]:
    """The day's volume-weighted rate for each term. A failed opening lent nothing, and is left out."""
    deals = Deal.objects.filter(method=Deal.Method.AUTOMATIC, opened_on=day)
    by_term = defaultdict(list)
    for term, amount, rate in deals.exclude(state=Deal.State.OPENING_FAILED).values_list(
        "term", "opening_amount", "rate"
    ):
        by_term[term].append((amount, rate))
    return [
        TermRate(term, len(pairs), sum((pair[0] for pair in pairs), ZERO), automatic.weighted_rate(pairs))
        for term, pairs in sorted(by_term.items())
    ]
