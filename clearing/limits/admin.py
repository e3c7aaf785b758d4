from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from clearing.limits import board, decisions, parameters, rooms
from clearing.limits.approvals import CHANGE_LIMITS
from clearing.limits.models import LimitDecision, Shift
from clearing.limits.pages import blocks
from clearing.market import days
from clearing.models import Series
from core.admin import ReadOnlyAdmin, StaffPage, column, decision_field, service_action, staff_page
from core.roles import Role
from core.web import Block, Button, Column, Facts, MoneyField, NumberField, Table
from members.approvals.proposing import propose
from members.approvals.wording import once_live


@admin.register(Shift)
class ShiftAdmin(ReadOnlyAdmin):
    list_display = ["at", "series", "cause", "new_lower", "new_upper", "margin_rate", "halt_until"]
    list_filter = ["cause", "series"]
    list_select_related = ["series__contract_type"]
    search_fields = ["series__code"]
    ordering = ["-at"]
    fields = ["day", "made_at", "lower_before", "upper_before", "rate_before"]
    new_lower = column(_("Lower limit"), "bounds.lower", "number")
    new_upper = column(_("Upper limit"), "bounds.upper", "number")

    def get_blocks(self, request: HttpRequest, obj: Shift) -> list[Block]:
        return [Facts([(_("Cause"), obj.workings["cause"])]), Table(blocks.SHIFT_COLUMNS, [obj])]


class LimitDecisionForm(forms.Form):
    series = forms.ModelChoiceField(Series.objects.filter(state=Series.State.LIVE), label=_("Series"))
    decision = decision_field(
        *decisions.CLAUSES,
        hint=_("The Board may raise a limit (CR 8.7). The valuation committee may also lower it (PL 18)."),
    )
    valid_from = forms.DateField(
        label=_("In force from"), help_text=_("On the day being traded it takes effect at once.")
    )
    price_limit = NumberField(label=_("Price limit, fixed"), required=False)
    price_limit_pct = NumberField(label=_("Price limit, % of the price"), required=False)
    margin_rate = MoneyField(
        label=_("Margin rate"), required=False, help_text=_("Leave empty what the decision does not change.")
    )


@admin.register(LimitDecision)
class LimitDecisionAdmin(ReadOnlyAdmin):
    write_roles = [Role.RISK]
    list_display = ["valid_from", "series", "price_limit", "price_limit_pct", "margin_rate", "decision"]
    list_select_related = ["series", "decision"]
    search_fields = ["series__code"]

    @service_action(
        _("Change limits by decision"),
        form=LimitDecisionForm,
        row=False,
        intro=once_live(_("Nothing changes until a colleague approves it.")),
        initial=lambda obj: {"valid_from": days.trading_day()},
        summary=lambda obj: [blocks.quote_table(board.quotes().values(), days.trading_day())],
    )
    def decide(self, request: HttpRequest, **decided: Any) -> Any:
        series, decision = decided.pop("series"), decided.pop("decision")
        return propose(request, CHANGE_LIMITS, series=series, decision=decision, changes=[decided])


@staff_page("trading-parameters/", "trading_parameters")
class ParametersPage(StaffPage):
    title = _("Trading parameters")
    intro = _("What the trading system takes before it opens (CR 16), as the figures stand now.")
    buttons = [Button(name, f"?file={name}", icon="download") for name in parameters.FILE_NAMES]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "file" in request.GET:
            return parameters.parameters_file(request.GET["file"])
        return super().get(request, *args, **kwargs)

    def get_blocks(self) -> Iterator[Block]:
        day = days.trading_day()
        yield from blocks.trading_notes()
        yield blocks.quote_table(board.quotes().values(), day)
        yield Table(
            [
                Column(_("Member"), "member.code"),
                Column(_("Status"), "member.status", "state"),
                Column(_("Available"), "funds.available", "money"),
                Column(_("Initial margin now"), "initial_margin", "money", working="initial_working"),
                Column(_("Room for new positions"), "amount", "money", working="working"),
            ],
            sorted(rooms.trading_rooms(day), key=lambda room: room.amount),
            title=_("Members' room, least first"),
        )
