"""What new terms would ask of each member, for the person who approves them."""

from collections.abc import Callable
from datetime import date

from django.utils.translation import gettext_lazy as _

from clearing.market import days, positions
from clearing.market.live import SeriesDay, margin_model, market_on
from clearing.rules.initial_margin import MarginModel
from core.rules.text import Text
from core.web import Block, Column, Table
from members import ledger
from members.models import Member

_COLUMNS = [
    Column(_("Member"), 0),
    Column(_("Balance"), 1, "money"),
    Column(_("Initial margin, before"), 2, "money"),
    Column(_("Initial margin, after"), 3, "money"),
    Column(_("Maintenance margin, before"), 4, "money"),
    Column(_("Maintenance margin, after"), 5, "money"),
]


def margin_forecast(
    valid_from: date | None, changed: Callable[[MarginModel, dict[str, SeriesDay]], MarginModel]
) -> list[Block]:
    """`changed` gives that day's model as the new terms would leave it."""
    day = max(valid_from or date.min, days.trading_day())
    market = market_on(day)
    before = margin_model(day, market)
    after = changed(before, market)
    held, rows = positions.holdings(), []
    for member in Member.objects.filter(code__in=held):
        net = {series: item.net for series, item in held[member.code].items() if series in market}
        old, new = before.margin(net), after.margin(net)
        if (old.initial, old.maintenance) != (new.initial, new.maintenance):
            balance = ledger.margin_balance(member)
            rows.append((member.code, balance, old.initial, new.initial, old.maintenance, new.maintenance))
    title = Text(_("Margin from %(day)s, on today's positions and prices"), day=day)
    return [Table(_COLUMNS, rows, title, empty=_("No member's margin changes."))]
