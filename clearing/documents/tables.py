"""A certificate's tables, declared once for the page, the PDF and the workbook."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.documents.contents import Contents, on_tick
from core import clock
from core.web import Column

Linker = Callable[[Any], Any] | bool

PRICES = [
    Column(_("Series"), "series.code"),
    Column(_("Previous price"), lambda row: on_tick(row, "previous_price"), "number"),
    Column(_("Settlement price"), lambda row: on_tick(row, "price"), "number", working="workings.price"),
    Column(_("Source"), "source"),
    Column(_("Next day's limit, ±"), lambda row: on_tick(row, "limit"), "number", working="workings.limit"),
    Column(_("Margin rate"), "applied_margin_rate", "money", working="workings.applied_margin_rate"),
]


def position_columns(contents: Contents) -> list[Column]:
    return [
        Column(_("Series"), contents.series_code),
        Column(_("Opening position"), "opening", "number"),
        Column(_("Bought"), "bought", "number"),
        Column(_("Sold"), "sold", "number"),
        *([Column(_("Moved"), "moved", "number")] if contents.has_moves else []),
        Column(_("Closing position"), "closing", "number"),
        Column(_("Variation margin"), "variation_margin", "money", working=contents.variation_working),
    ]


def line_columns(contents: Contents, link: Linker = False) -> list[Column]:
    return [Column(_("Account"), "account.code", link=link), *position_columns(contents)]


def account_columns(link: Linker = False) -> list[Column]:
    return [
        Column(_("Account"), "account.code", link=link),
        Column(_("Kind"), "account.kind"),
        Column(_("Variation margin"), "variation_margin", "money", link=link),
        Column(_("Initial margin"), "initial_margin", "money", link=link),
    ]


def trade_columns(link: Linker = False) -> list[Column]:
    return [
        Column(_("Trade"), "trade_id"),
        Column(_("Time"), lambda row: f"{row.time.astimezone(clock.ALMATY):%H:%M:%S}"),
        Column(_("Account"), "account", link=link),
        Column(_("Series"), lambda row: row.series.code),
        Column(_("Side"), lambda row: row.side.label),
        Column(_("Quantity"), "quantity", "number"),
        Column(_("Price"), "price", "number"),
        Column(_("Variation margin"), "variation_margin", "money", working="working"),
    ]
