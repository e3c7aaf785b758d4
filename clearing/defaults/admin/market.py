"""The Board suspends trading; the Council ends a series."""

from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from clearing.defaults import halts
from clearing.defaults.admin import forms
from clearing.defaults.approvals import END_SERIES, ROLES
from clearing.defaults.models import EarlyEnd, TradingHalt
from core import clock
from core.admin import ReadOnlyAdmin, column, service_action
from core.models import Decision
from members.approvals.proposing import propose
from members.approvals.wording import once_live
from members.signed_in import SignedInRequest


@admin.register(TradingHalt)
class TradingHaltAdmin(ReadOnlyAdmin):
    write_roles = ROLES
    list_filter = ["series", "starts_at"]
    list_display = fields = readonly_fields = ["scope", "starts_at", "ends_at", "reason", "decision"]
    list_select_related = ["series", "decision"]
    scope = column(_("Series"), lambda halt: halt.series.code if halt.series else _("All series"))

    @service_action(
        _("Suspend trading"),
        form=forms.HaltForm,
        row=False,
        danger=True,
        intro=_("New orders are refused. Sessions, margin calls and their deadlines go on."),
    )
    def suspend(self, request: SignedInRequest, **entries: Any) -> TradingHalt:
        return halts.suspend_trading(**entries)

    @service_action(
        _("Resume trading"),
        form=forms.BoardForm,
        available=lambda halt: halt.ends_at is None or halt.ends_at > clock.now(),
    )
    def resume(self, request: SignedInRequest, obj: TradingHalt, decision: Decision) -> TradingHalt:
        return halts.resume_trading(obj, decision)


@admin.register(EarlyEnd)
class EarlyEndAdmin(ReadOnlyAdmin):
    write_roles = ROLES
    search_fields = ["series__code"]
    list_display = fields = ["series", "day", "planned_date", "decision"]
    list_select_related = ["series", "decision"]

    @service_action(
        _("End a series early"),
        form=forms.EarlyEndForm,
        row=False,
        danger=True,
        intro=once_live(_("Nothing changes until a colleague approves it.")),
        review=lambda _row, series, day, decision: [
            (_("Series"), series.code),
            (_("Former execution date"), series.execution_date, "date"),
            (_("Final session"), day, "date"),
        ],
    )
    def end(self, request: SignedInRequest, **entries: Any) -> Any:
        return propose(request, END_SERIES, **entries)
