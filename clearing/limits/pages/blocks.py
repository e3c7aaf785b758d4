"""Tables and notes that the portal, the first pages and the staff site share."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.defaults import halts
from clearing.limits import selectors
from clearing.limits.announcing import series_link
from clearing.limits.board import Quote
from clearing.limits.models import Shift, Side
from clearing.limits.order_check import MAY_ORDER
from clearing.limits.rooms import Room
from clearing.models import Series
from core import clock
from core.rules.text import Text, Words
from core.web import Column, Note, Stat, Stats, Table
from core.web.values import Tone
from members.models import Member

SERIES_COLUMN = Column(_("Series"), "series.code", link=lambda row: series_link(row.series))


def _quote_column(label: Words, figure: str, kind: Any = "number") -> Column:
    return Column(label, f"item.{figure}", kind, working=lambda quote: quote.working(figure))


def _shift_column(label: Words, source: str, kind: Any = "number") -> Column:
    figure = source.removeprefix("bounds.")
    return Column(
        label, source, kind, working=lambda shift: shift.workings.get(figure), needs=["series__contract_type"]
    )


LIMIT_COLUMNS = [
    _quote_column(_("Lower limit"), "lower"),
    _quote_column(_("Upper limit"), "upper"),
    _quote_column(_("Margin rate"), "margin_rate", "money"),
]
QUOTE_COLUMNS = [
    SERIES_COLUMN,
    Column(_("Settlement price"), "item.price", "number"),
    *LIMIT_COLUMNS,
]
ACTIVITY_COLUMNS = [
    Column(_("Shifts"), lambda quote: len(quote.shifts), "number"),
    Column(_("Contracts traded"), "volume", "number"),
    Column(_("Open at the last session"), "open_positions", "number"),
]
SHIFT_COLUMNS = [
    Column(_("Time"), "at", "moment"),
    SERIES_COLUMN,
    _shift_column(_("Lower limit"), "bounds.lower"),
    _shift_column(_("Upper limit"), "bounds.upper"),
    _shift_column(_("Margin rate"), "margin_rate", "money"),
    Column(_("Cause"), "cause", working=lambda shift: shift.workings["cause"]),
    Column(_("Halt until"), "halt_until", "moment"),
]


def shift_table(shifts: Iterable[Shift], title: Words | None = None) -> Table:
    title, empty = title or _("Today's limit shifts"), _("No limit has shifted today.")
    return Table(SHIFT_COLUMNS, shifts, title=title, empty=empty, more=reverse("limits:shifts"))


def quote_table(quotes: Iterable[Quote], day: date) -> Table:
    title = Text(_("Price limits and margin rates for %(day)s"), day=day)
    return Table(QUOTE_COLUMNS, quotes, title=title, more=reverse("limits:market"))


def trading_notes(series: Series | None = None, *, with_halts: bool = True) -> list[Note]:
    """Halts in force and shifts under way, for one series or all. First pages have the Board's halts."""
    now = clock.now()
    notes = [
        Note(halts.describe(halt), "bad")
        for halt in (halts.not_ended(now) if with_halts else ())
        if series is None or halt.series_id in (None, series.pk)
    ]
    if until := selectors.halted_until():
        notes.append(
            Note(Text(_("Trading is halted for a limit shift until %(until)s."), until=until), "bad")
        )
    for countdown in selectors.countdowns(now.date()):
        if series in (None, countdown.series):
            if countdown.bound == Side.UPPER:
                words = _(
                    "Bids press on the upper limit of %(series)s. If they stay, it may shift at %(at)s."
                )
            else:
                words = _(
                    "Offers press on the lower limit of %(series)s. If they stay, it may shift at %(at)s."
                )
            notes.append(Note(Text(words, series=str(countdown.series), at=countdown.due_at), "warn"))
    return notes


def room_stat(room: Room) -> Stat:
    member, label = room.member, _("Room for new positions")
    if member.status not in MAY_ORDER or member.is_suspended():
        return Stat(label, _("Not available"), note=_("Your firm can place no orders now"), tone="bad")
    is_short = room.amount < 0
    note = _("Only orders that add no margin will pass") if is_short else _("Money paid in counts at once")
    tone: Tone = "bad" if is_short else "good" if member.status == Member.Status.ACTIVE else "warn"
    return Stat(label, room.amount, "money", working=room.working, note=note, tone=tone)


def room_stats(room: Room) -> Stats:
    headline = room_stat(room)
    if headline.working is None:
        return Stats([headline])
    return Stats(
        [
            headline,
            Stat(_("Available"), room.funds.available, "money", note=_("Margin − debt − accepted transfers")),
            Stat(
                _("Initial margin now"),
                room.initial_margin,
                "money",
                working=room.initial_working,
                note=_("With today's trades, at the present rates"),
            ),
        ]
    )
