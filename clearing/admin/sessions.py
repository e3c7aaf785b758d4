"""Past sessions' results."""

from collections.abc import Iterable
from datetime import date

from django.contrib import admin
from django.db.models import Count, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

import core.web.converters  # noqa: F401
from clearing.documents import tables
from clearing.documents.contents import FIGURES, prices_of
from clearing.models import Certificate, SeriesResult, Session
from clearing.pages.doubts import releases_tables, staff_inputs_table
from clearing.pages.hooks import added_buttons
from clearing.session.flags import flags
from core.admin import ReadOnlyAdmin, admin_url, column
from core.rules.text import Text, Words
from core.web import Block, Button, Column, Note, Table


def result_blocks(
    day: date, prices: list[SeriesResult], certificates: Iterable[Certificate], *, linked: bool
) -> list[Block]:
    notes = [Note(flag, "warn") for result in prices for flag in flags(day, result).values() if flag]
    return [*notes, *result_tables(prices, certificates, _("Members"), linked=linked)]


def result_tables(
    prices: list[SeriesResult], certificates: Iterable[Certificate], title: Words, *, linked: bool
) -> list[Block]:
    figures = ("variation_margin", "margin", "initial_margin", "top_up", "debt")
    members = [
        Column(_("Member"), "member.code", link=admin_url if linked else False),
        *(Column(FIGURES[name], name, "money", working=f"workings.{name}") for name in figures),
    ]
    rows = list(certificates)
    totals = [_("Total"), *(sum(getattr(row, name) for row in rows) for name in figures)]
    activity = [Column(_("Trades"), "trade_count", "number"), Column(_("Contracts"), "volume", "number")]
    return [
        Table(members, rows, title, totals=totals),
        Table([*tables.PRICES, *activity], prices, _("Settlement prices")),
    ]


@admin.register(Session)
class SessionAdmin(ReadOnlyAdmin):
    list_display = ["day", "revision", "state", "completed_at", "calls"]
    list_filter = ["day"]
    ordering = ["-day", "-revision"]
    fields = ["state", "revision", "requested_at", "completed_at"]
    calls = column(_("Margin calls"), "calls", "number")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Session]:
        sessions = Session.with_replaced.order_by(*self.ordering)
        return sessions.defer("margin_model").annotate(calls=Count("margin_calls"))

    def get_buttons(self, request: HttpRequest, obj: Session | None) -> list[Button]:
        if obj and obj.completed_at:
            return added_buttons(obj)
        return [Button(_("Next session"), reverse("admin:next_session"), "play_circle", primary=True)]

    def get_blocks(self, request: HttpRequest, obj: Session) -> list[Block]:
        if obj.completed_at is None:
            return []
        certificates = Certificate.with_replaced.filter(session=obj).select_related("member")
        replaced = Text(
            _("The day was reopened on %(when)s. These figures no longer hold."), when=obj.replaced_at
        )
        return [
            *([Note(replaced, "warn")] if obj.replaced_at else []),
            *result_blocks(obj.day, prices_of(obj), certificates, linked=True),
            staff_inputs_table(obj.day),
            *releases_tables(obj.day),
        ]
