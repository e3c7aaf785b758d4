"""What a sender is told at once of a price that will hold the session."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.market import outside
from clearing.market.live import market_on
from clearing.models import Series, SuppliedPrice, Trade
from core.rules.text import Text

_MOST_NAMED = 5


def about_price(day: date, series: str, kind: str, price: Decimal) -> Text | None:
    item = market_on(day).get(series)
    if item is None or item.lower <= (price := item.series.contract.to_tick(price)) <= item.upper:
        return None
    return price_outside(SuppliedPrice.Kind(kind).label, item.series, price, (item.lower, item.upper))


def about_trades(day: date, submission_id: int, prices: Iterable[tuple[str, Decimal]]) -> list[Text]:
    """`prices` has each series' code with its extremes. As a rule they spare reading the trades."""
    market = market_on(day)
    safe = outside.narrowest(day, market)
    bounds = {code: safe[item.series.pk] for code, item in market.items()}
    if all(bounds[code][0] <= price <= bounds[code][1] for code, price in prices if code in bounds):
        return []
    found = outside.outside_trades(day, market, most=_MOST_NAMED, submission_id=submission_id)
    if not found.count:
        return []
    summary = _(
        "Trades of %(day)s priced outside the limits: %(count)s. "
        "The session will wait until a second person releases it."
    )
    return [Text(summary, day=day, count=found.count), *trades_outside(found)]


def trades_outside(found: outside.OutsideTrades) -> list[Text]:
    trades = Trade.objects.select_related("series__contract_type", "buyer", "seller").in_bulk(found.furthest)
    return [_trade_outside(trades[trade_id], bounds) for trade_id, bounds in found.furthest.items()]


def price_outside(label: object, series: Series, price: Decimal, bounds: tuple[Decimal, Decimal]) -> Text:
    message = _("%(kind)s of %(series)s: %(price)s is outside the limits, %(lower)s to %(upper)s.")
    return Text(message, kind=label, **_figures(series, price, bounds))


def _trade_outside(trade: Trade, bounds: tuple[Decimal, Decimal]) -> Text:
    return Text(
        _(
            "Trade %(id)s, in which %(buyer)s buys %(quantity)s of %(series)s from %(seller)s: "
            "%(price)s is outside the limits, %(lower)s to %(upper)s."
        ),
        id=trade.pk,
        buyer=trade.buyer.code,
        seller=trade.seller.code,
        quantity=trade.quantity,
        **_figures(trade.series, trade.price, bounds),
    )


def _figures(series: Series, price: Decimal, bounds: tuple[Decimal, Decimal]) -> dict[str, object]:
    price, lower, upper = map(series.contract.to_tick, (price, *bounds))
    return {"series": series.code, "price": price, "lower": lower, "upper": upper}
