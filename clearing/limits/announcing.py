"""Tells each member what a shift or a decision has changed, and what room it has left (PL 3, 13)."""

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.limits.models import Shift
from clearing.limits.rooms import trading_rooms
from clearing.market.live import SeriesDay
from clearing.models import Series
from core.rules.text import Tenge, Text
from members.notices import notify


def figures(item: SeriesDay) -> Text:
    return Text(
        _("Limits: %(lower)s – %(upper)s. Margin rate: %(rate)s."),
        lower=item.lower,
        upper=item.upper,
        rate=Tenge(item.margin_rate),
    )


def series_link(series: Series) -> str:
    return reverse("limits:series", args=[series.code])


def announce_shift(shift: Shift, before: SeriesDay, after: SeriesDay, cause: Text, clause: str) -> None:
    subject = Text(_("The limits of %(series)s have changed"), series=shift.series.code)
    if shift.halt_until:
        cause = Text(
            _("%(cause)s Trading in all series is halted until %(until)s."),
            cause=cause,
            until=shift.halt_until,
        )
    for room in trading_rooms(shift.day):
        body = Text(
            _("%(cause)s\n\nNow. %(after)s\nBefore. %(before)s\n\nYour room for new positions is %(room)s."),
            cause=cause,
            after=figures(after),
            before=figures(before),
            room=Tenge(room.amount),
        )
        notify(room.member, "limit_shift", subject, body, clause=clause, link=series_link(shift.series))
