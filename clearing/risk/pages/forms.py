from functools import partial
from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from clearing.intake.checks import MOST_CONTRACTS
from clearing.models import Order
from clearing.risk import what_if
from clearing.risk.estimates import Estimate
from core.files.source import DECIMAL_MARKS
from core.web import Column, NumberField, Table

_ENTRIES = {
    "quantity": _("Buy (+) or sell (−)"),
    "trade_price": _("Trade price"),
    "price": _("Settlement price"),
    "percent": _("Or a move, %"),
}


class TradeFileForm(forms.Form):
    file = forms.FileField(
        label=_("More trades from a file"),
        required=False,
        help_text=_(
            "CSV or XLSX with the columns series, side (buy or sell), quantity and, if you like, price."
        ),
    )
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"), choices=[("", _("As the file shows")), *DECIMAL_MARKS], required=False
    )


class WhatIfForm(forms.Form):
    """A row of entries for each series, and a file for any number of further trades."""

    def __init__(self, *args: Any, now: Estimate, **options: Any) -> None:
        super().__init__(*args, **options)
        self.now, self.upload = now, TradeFileForm(*args)
        for code in now.tonight.series:
            for entry, label in _ENTRIES.items():
                field: forms.Field = NumberField(required=False, decimal_places=6)
                if entry == "quantity":
                    field = forms.IntegerField(
                        required=False, min_value=-MOST_CONTRACTS, max_value=MOST_CONTRACTS
                    )
                field.widget.attrs |= {"aria-label": f"{code}: {label}", "size": 10}
                self.fields[f"{code}-{entry}"] = field

    def clean(self) -> None:
        for code in self.now.tonight.series:
            quantity, price, _settlement, _percent = self._entered(code)
            if price is not None and not quantity and not self.has_error(f"{code}-quantity"):
                self.add_error(f"{code}-quantity", _("Give the quantity to trade at this price."))

    def grid(self) -> Table:
        now = self.now
        return Table(
            [
                Column(_("Series"), lambda code: code),
                Column(_("Position"), lambda code: now.held[code].net if code in now.held else 0, "number"),
                Column(_("Estimated price"), lambda code: now.tonight.series[code].price_working, "number"),
                *(Column(label, partial(self._cell, entry)) for entry, label in _ENTRIES.items()),
            ],
            list(now.tonight.series),
            title=_("Trades to add and prices to move"),
            empty=_("No series is live."),
        )

    def is_valid(self) -> bool:
        return super().is_valid() and self.upload.is_valid()

    def supposed(self) -> Estimate:
        trades, moves = [], []
        for code in self.now.tonight.series:
            quantity, trade_price, price, percent = self._entered(code)
            if quantity:
                side = Order.Side.BUY if quantity > 0 else Order.Side.SELL
                trades.append(what_if.AddedTrade(code, side, abs(quantity), trade_price))
            if price is not None or percent is not None:
                moves.append(what_if.MovedPrice(code, price, percent))
        if upload := self.upload.cleaned_data["file"]:
            trades += what_if.read_trades(self.now.tonight, upload, self.upload.cleaned_data["decimal_mark"])
        return what_if.suppose(self.now, trades, moves)

    def _entered(self, code: str) -> list[Any]:
        return [self.cleaned_data.get(f"{code}-{entry}") for entry in _ENTRIES]

    def _cell(self, entry: str, code: str) -> str:
        field = self[f"{code}-{entry}"]
        if not field.errors:
            return format_html("{}", field)
        error = '{}<div class="k-error" id="{}_error" role="alert">{}</div>'
        return format_html(error, field, field.auto_id, " ".join(map(str, field.errors)))
