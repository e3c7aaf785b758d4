"""A member's room for new positions, and a trial of the order check."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from clearing.intake.checks import MOST_CONTRACTS
from clearing.limits import board, order_check, rooms
from clearing.limits.pages import blocks
from clearing.market import days
from clearing.market.live import live_series
from clearing.models import Order
from core.rules.text import Tenge, Text
from core.web import Block, Button, Column, MemberPage, NumberField, ServiceFormPage, Table


class RoomPage(MemberPage):
    title = _("Room to trade")
    intro = _("Each order is checked against the price limits and against this room (CR 9, 17).")
    buttons = [Button(_("Try an order"), reverse_lazy("limits:try_order"), icon="fact_check", primary=True)]

    def get_blocks(self) -> Iterator[Block]:
        room = rooms.room_of(self.member)
        admitted = set(self.member.cleared_types.values_list("contract_type_id", flat=True))
        yield from blocks.trading_notes()
        yield blocks.room_stats(room)
        yield Table(
            [
                blocks.SERIES_COLUMN,
                Column(
                    _("Your net position"), lambda quote: room.positions.get(quote.series.code, 0), "number"
                ),
                *blocks.LIMIT_COLUMNS,
            ],
            [quote for quote in board.quotes().values() if quote.series.contract_type_id in admitted],
            title=Text(_("Price limits and margin rates for %(day)s"), day=days.trading_day()),
            empty=_("No series is live."),
        )


class OrderForm(forms.Form):
    series = forms.ChoiceField(
        label=_("Series"),
        choices=lambda: [(each.code, each.code) for each in live_series(days.trading_day())],
    )
    side = forms.ChoiceField(label=_("Side"), choices=Order.Side.choices)
    quantity = forms.IntegerField(label=_("Quantity"), min_value=1, max_value=MOST_CONTRACTS)
    price = NumberField(label=_("Price"), decimal_places=6)


class TryOrder(MemberPage, ServiceFormPage):
    title = _("Try an order")
    intro = _("Runs the check that the trading system would ask for. No order is placed.")
    submit_label = _("Check")
    form_class = OrderForm
    success_url = reverse_lazy("limits:try_order")

    def get_facts(self) -> list[Any]:
        return [blocks.room_stat(rooms.room_of(self.member))]

    def perform(self, form: OrderForm) -> Text:
        test = order_check.check_order(self.member.code, **form.cleaned_data)
        return Text(
            _("The order would pass: initial margin would be %(required)s, and %(available)s is available."),
            required=Tenge(test.required),
            available=Tenge(test.available),
        )
