"""What members may see of the automatic market: rates and amounts, and no names."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from statistics import median_low

from django.db.models import Count, Max, Min, Q, Sum
from django.utils.translation import gettext_lazy as _

from core import clock
from core.rules.money import ZERO
from core.rules.text import Text
from members.models import Member
from repo.models import Deal, Instrument, Order
from repo.rule_settings import FAR_RATE_POINTS
from repo.rules import automatic
from repo.rules.figures import Figure
from repo.trading.auction import resting_orders

_LATELY, _RATES_COMPARED = timedelta(days=30), 9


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


def best_rates() -> dict[tuple[int, str], Decimal]:
    """By instrument id and side."""
    resting = Order.objects.filter(state=Order.State.RESTING, day=clock.today()).order_by()
    rows = resting.values_list("instrument", "side").annotate(Min("rate"), Max("rate"))
    return {(key, side): high if side == Order.Side.BORROW else low for key, side, low, high in rows}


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


def far_rate_warning(rate: Decimal, instrument: Instrument | None = None) -> Text | None:
    market = _market_rate(instrument)
    if market is None or abs(rate - market) <= FAR_RATE_POINTS.current():
        return None
    message = _("The rate of %(rate)s is far from the market's, which is about %(market)s. Check it.")
    return Text(message, rate=rate, market=market)


def _market_rate(instrument: Instrument | None) -> Decimal | None:
    """The median, which one mistyped rate does not move, of the latest deals or else of the book.

    Direct deals are left out: their rates are for their own sides alone.
    """
    deals = Deal.objects.filter(method=Deal.Method.AUTOMATIC, opened_on__gte=clock.today() - _LATELY)
    dealt = deals.exclude(state=Deal.State.OPENING_FAILED).values_list("rate", flat=True)
    resting = Order.objects.filter(state=Order.State.RESTING, day=clock.today()).values_list(
        "rate", flat=True
    )
    own = [dealt.filter(instrument=instrument), resting.filter(instrument=instrument)] if instrument else []
    for newest_first in [*own, dealt, resting]:
        if rates := list(newest_first[:_RATES_COMPARED]):
            return median_low(rates)
    return None
