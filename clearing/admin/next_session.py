"""The next session, with why it waits and what staff can do about it."""

from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Sum
from django.shortcuts import redirect
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

import core.web.converters  # noqa: F401
from clearing.admin.sessions import result_blocks, result_tables
from clearing.market import days
from clearing.market.live import market_on
from clearing.models import CompleteDay, DayFlow, Session
from clearing.pages.doubts import doubt_notes, releases_tables, staff_inputs_table, submissions_table
from clearing.pages.hooks import added_buttons
from clearing.pages.today import arrivals
from clearing.session import doubts
from clearing.session.next_day import day_to_clear, require_day_to_clear, timetabled_day
from clearing.session.run import Preview, preview_session, request_session
from core import clock, formats
from core.admin import StaffPage, admin_url, staff_page
from core.refusals import Conflict
from core.roles import Role
from core.rules.text import Text
from core.timetable import Wait
from core.web import Block, Button, Column, FactRow, Note, ServiceFormPage, Table
from members.models import User

RUNNERS = [Role.CLEARING]
PREVIEWERS = [Role.CLEARING, Role.RISK]


@staff_page("session/", "next_session")
class NextSession(StaffPage):
    @cached_property
    def day(self) -> date:
        return day_to_clear()

    @cached_property
    def obstacles(self) -> list[Wait]:
        return doubts.reasons_to_wait(self.day)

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
        if any(reason.code == "in_doubt" for reason in self.obstacles):
            label = _("Look into the doubt")
            buttons.append(Button(label, url("doubtful"), "rule", danger=True, roles=doubts.RELEASERS))
        if not CompleteDay.objects.filter(day=self.day).exists():
            buttons.append(Button(_("Declare the day complete"), url("release"), "task_alt", roles=RUNNERS))
        if reopened := Session.objects.filter(day=self.day, state=Session.State.REOPENED).first():
            return [*buttons, *added_buttons(reopened)]
        if not self._is_requested():
            buttons.append(Button(_("Run now"), url("run"), "play_arrow", primary=True, roles=RUNNERS))
        return buttons

    def get_blocks(self) -> list[Block]:
        return [
            *self._notes(),
            arrivals(self.day),
            self._market(),
            staff_inputs_table(self.day),
            *releases_tables(self.day),
        ]

    def _is_requested(self) -> bool:
        return Session.objects.filter(day=self.day, state=Session.State.REQUESTED).exists()

    def _notes(self) -> list[Note]:
        closes = days.closes_at(self.day)
        is_due = self._is_requested() or closes < clock.now()
        if reasons := self.obstacles:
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

    def admit(self, user: User) -> None:
        super().admit(user)
        require_day_to_clear(self.kwargs["day"])


@staff_page("session/<isoday:day>/preview/", "preview_session")
class PreviewSession(DayPage):
    roles = PREVIEWERS
    intro = _("The session as it would run on what has arrived so far. Nothing has been written or sent.")

    def get_title(self) -> str:
        return _("Preview of %(day)s") % {"day": formats.day(self.kwargs["day"])}

    def get_buttons(self) -> list[Button]:
        if days.reopened_day():
            return added_buttons(Session.objects.get(day=self.kwargs["day"]))
        url = reverse("admin:run_session", args=[self.kwargs["day"]])
        return [Button(_("Run now"), url, "play_arrow", primary=True, roles=RUNNERS)]

    def get_blocks(self) -> list[Block]:
        day = self.kwargs["day"]
        preview = preview_session(day)
        notes = doubt_notes(preview.doubts) if preview.doubts else []
        return [*notes, *result_blocks(day, preview.prices, preview.certificates, linked=False)]


class SessionStep(DayPage, ServiceFormPage):
    roles = RUNNERS
    success_url = reverse_lazy("admin:next_session")

    def get_facts(self) -> list[FactRow]:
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

    def perform(self, form: forms.BaseForm) -> None:
        request_session(self.kwargs["day"])


@staff_page("session/<isoday:day>/complete/", "release_session")
class DeclareComplete(SessionStep):
    title = submit_label = _("Declare the day complete")
    intro = _(
        "Say this once all of the day's trades are in. "
        "A held session then runs at the close, or at once if that has passed."
    )

    def perform(self, form: forms.BaseForm) -> None:
        days.declare_complete(self.kwargs["day"])


class _ReleaseForm(forms.Form):
    fingerprint = forms.CharField(widget=forms.HiddenInput, max_length=64)
    reason = forms.CharField(label=_("How you checked it"), max_length=300)


@staff_page("session/<isoday:day>/doubt/", "doubtful_session")
class ReleaseDoubt(DayPage, ServiceFormPage):
    roles = doubts.RELEASERS
    title = _("Session in doubt")
    intro = _(
        "Release it only if these inputs are right. "
        "If one is wrong, cancel the trade, withdraw the file or supply the right price."
    )
    submit_label = _("Release the session")
    danger = True
    form_class = _ReleaseForm
    template_name = "clearing/release.html"
    success_url = reverse_lazy("admin:next_session")

    @cached_property
    def preview(self) -> Preview:
        return preview_session(self.kwargs["day"])

    def get_initial(self) -> dict[str, object]:
        if self.request.method == "POST":
            return {}
        if not self.preview.doubts:
            raise doubts.no_doubt(self.kwargs["day"])
        return {"fingerprint": self.preview.doubts.fingerprint}

    def get_blocks(self) -> list[Block]:
        day, preview = self.kwargs["day"], self.preview
        if not preview.doubts:
            return []
        return [
            *doubt_notes(preview.doubts),
            submissions_table(preview.doubts.submissions, _("Who sent it"), _("Not recorded")),
            *result_tables(preview.prices, preview.certificates, _("Who would pay what"), linked=False),
            *releases_tables(day),
        ]

    def perform(self, form: _ReleaseForm) -> object:
        user: Any = self.request.user
        try:
            released = doubts.release(self.kwargs["day"], user, **form.cleaned_data)
        except Conflict as changed:
            # A fresh form, as this one names the doubts that were.
            messages.error(self.request, str(changed))
            return redirect(self.request.path)
        if released.is_released():
            return _("The session is released. It runs at the close, or at once if that has passed.")
        return _("Your release is recorded. You may have sent some of these inputs, so it needs one more.")
