"""The next session, with why it waits and what staff can do about it; and past sessions' results."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

from django.contrib import admin
from django.db.models import Count, QuerySet, Sum
from django.http import HttpRequest
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

import core.web.converters  # noqa: F401
from clearing.documents import tables
from clearing.documents.contents import FIGURES, prices_of
from clearing.market import days
from clearing.market.live import market_on
from clearing.models import Certificate, CompleteDay, DayFlow, SeriesResult, Session
from clearing.pages.today import arrivals, day_to_clear, require_day_to_clear, timetabled_day
from clearing.session import readiness
from clearing.session.flags import flags
from clearing.session.run import preview_session, request_session
from core import clock, formats
from core.admin import ReadOnlyAdmin, StaffPage, admin_url, column, staff_page
from core.roles import Role
from core.rules.text import Text
from core.web import Block, Button, Column, Note, ServiceFormPage, Table

RUNNERS = [Role.CLEARING]
PREVIEWERS = [Role.CLEARING, Role.RISK]


def result_blocks(
    day: date, prices: list[SeriesResult], certificates: Iterable[Certificate], *, linked: bool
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
        *(Note(flag, "warn") for result in prices for flag in flags(day, result).values() if flag),
        Table(members, rows, _("Members"), totals=totals),
        Table([*tables.PRICES, *activity], prices, _("Settlement prices")),
    ]


@admin.register(Session)
class SessionAdmin(ReadOnlyAdmin):
    list_display = ["day", "state", "completed_at", "calls"]
    list_filter = ["day"]
    ordering = ["-day"]
    fields = ["state", "requested_at", "completed_at"]
    calls = column(_("Margin calls"), "calls", "number")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Session]:
        return super().get_queryset(request).defer("margin_model").annotate(calls=Count("margin_calls"))

    def get_buttons(self, request: HttpRequest, obj: Any) -> list[Button]:
        if obj and obj.state == Session.State.COMPLETED:
            return []
        return [Button(_("Next session"), reverse("admin:next_session"), "play_circle", primary=True)]

    def get_blocks(self, request: HttpRequest, obj: Session) -> list[Block]:
        if obj.state != Session.State.COMPLETED:
            return []
        return result_blocks(obj.day, prices_of(obj), obj.certificates.select_related("member"), linked=True)


@staff_page("session/", "next_session")
class NextSession(StaffPage):
    @cached_property
    def day(self) -> date:
        return day_to_clear()

    def get_title(self) -> str:
        return _("Session of %(day)s") % {"day": formats.day(self.day)}

    def get_buttons(self) -> list[Button]:
        if self.day > clock.today():
            return []

        def url(step: str) -> str:
            return reverse(f"admin:{step}_session", args=[self.day])

        buttons = [
            Button(
                _("Supply a price"), reverse("admin:clearing_suppliedprice_supply"), "sell", roles=PREVIEWERS
            ),
            Button(_("Preview"), url("preview"), "visibility", roles=PREVIEWERS),
        ]
        if not CompleteDay.objects.filter(day=self.day).exists():
            buttons.append(Button(_("Declare the day complete"), url("release"), "task_alt", roles=RUNNERS))
        if not self._is_requested():
            buttons.append(Button(_("Run now"), url("run"), "play_arrow", primary=True, roles=RUNNERS))
        return buttons

    def get_blocks(self) -> list[Block]:
        return [*self._notes(), arrivals(self.day), self._market()]

    def _is_requested(self) -> bool:
        return Session.objects.filter(day=self.day, state=Session.State.REQUESTED).exists()

    def _notes(self) -> list[Note]:
        closes = days.closes_at(self.day)
        is_due = self._is_requested() or closes < clock.now()
        if reasons := readiness.obstacles(self.day):
            message = (
                _("The session is waiting. %(reason)s") if is_due else _("The session will wait. %(reason)s")
            )
            return [
                Note(Text(message, reason=str(reason)), "bad" if is_due else "warn") for reason in reasons
            ]
        if not self._is_requested() and self.day < timetabled_day():
            return [Note(_("The timetable began after this day. Choose “Run now” to clear it."), "warn")]
        if is_due:
            return [Note(_("The session is due and about to run. Reload this page in a moment."))]
        return [
            Note(
                Text(_("Nothing holds the session back. It will run by itself on %(when)s."), when=closes),
                "good",
            )
        ]

    def _market(self) -> Table:
        flows = DayFlow.objects.filter(day=self.day).values_list("series_id")
        traded = dict(flows.annotate(total=Sum("buy_trades")))
        columns = [
            Column(_("Series"), "series.code", link=lambda item: admin_url(item.series)),
            Column(_("Execution date"), "series.execution_date", "date"),
            Column(_("Previous price"), "price", "number"),
            Column(_("Lower limit"), "lower", "number"),
            Column(_("Upper limit"), "upper", "number"),
            Column(_("Margin rate"), "margin_rate", "money"),
            Column(_("Trades"), lambda item: traded.get(item.series.pk, 0), "number"),
        ]
        return Table(columns, market_on(self.day).values(), _("Live series"), _("No series is listed."))


class DayPage(StaffPage):
    """The day is in the address, so that a page left open can't act on the next one."""

    def admit(self, user: Any) -> None:
        super().admit(user)
        require_day_to_clear(self.kwargs["day"])


@staff_page("session/<isoday:day>/preview/", "preview_session")
class PreviewSession(DayPage):
    roles = PREVIEWERS
    intro = _("The session as it would run on what has arrived so far. Nothing has been written or sent.")

    def get_title(self) -> str:
        return _("Preview of %(day)s") % {"day": formats.day(self.kwargs["day"])}

    def get_buttons(self) -> list[Button]:
        url = reverse("admin:run_session", args=[self.kwargs["day"]])
        return [Button(_("Run now"), url, "play_arrow", primary=True, roles=RUNNERS)]

    def get_blocks(self) -> list[Block]:
        day = self.kwargs["day"]
        preview = preview_session(day)
        return result_blocks(day, preview.prices, preview.certificates, linked=False)


class SessionStep(DayPage, ServiceFormPage):
    roles = RUNNERS
    success_url = reverse_lazy("admin:next_session")

    def get_facts(self) -> list[tuple[Any, ...]]:
        day = self.kwargs["day"]
        trades = DayFlow.objects.filter(day=day).aggregate(total=Sum("buy_trades", default=0))["total"]
        return [(_("Trading day"), day), (_("Trades that have arrived"), trades, "number")]


@staff_page("session/<isoday:day>/run/", "run_session")
class RunSession(SessionStep):
    title = submit_label = _("Run the session now")
    intro = _("Money will move and certificates will be issued. Later trades of this day will be refused.")
    success_message = _("The session has been started. Its result will be in this list in a moment.")
    success_url = reverse_lazy("admin:clearing_session_changelist")
    cancel_url = reverse_lazy("admin:next_session")

    def perform(self, form: Any) -> None:
        request_session(self.kwargs["day"])


@staff_page("session/<isoday:day>/complete/", "release_session")
class DeclareComplete(SessionStep):
    title = submit_label = _("Declare the day complete")
    intro = _(
        "Say this once all of the day's trades are in. "
        "A held session then runs at the close, or at once if that has passed."
    )

    def perform(self, form: Any) -> None:
        days.declare_complete(self.kwargs["day"])
