from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import can_proceed

from clearing.limits.admin import LimitDecisionForm
from clearing.market import days
from clearing.models import Series
from clearing.risk import backtests
from clearing.risk.approvals import ACCEPT_LIMIT
from clearing.risk.models import BackTest, PastPrice
from clearing.risk.pages import backtest_blocks
from core.admin import ReadOnlyAdmin, column, service_action
from core.roles import Role
from core.web import Block, Button
from members.approvals.proposing import propose

OWN_PRICES = _("The series' own settlement prices")
LOAD = _("Load price history")


def _load_button() -> Button:
    url = f"{reverse('admin:load_upload')}?kind=price-history"
    return Button(LOAD, url, icon="upload_file", roles=[Role.RISK])


class BackTestForm(forms.Form):
    series = forms.ModelChoiceField(Series.objects.filter(state=Series.State.LIVE), label=_("Series"))
    history = forms.ChoiceField(
        label=_("Price history"),
        choices=lambda: [("", OWN_PRICES), *((name, name) for name in backtests.histories())],
        required=False,
    )
    since = forms.DateField(label=_("First day"), required=False)
    until = forms.DateField(label=_("Last day"), required=False)


class AcceptForm(forms.Form):
    decision = LimitDecisionForm.base_fields["decision"]
    valid_from = LimitDecisionForm.base_fields["valid_from"]


@admin.register(BackTest)
class BackTestAdmin(ReadOnlyAdmin):
    write_roles = [Role.RISK]
    list_display = ["ran_at", "series", "source", "move_count", "beaten", "state"]
    list_filter = ["state", "series"]
    list_select_related = ["series"]
    search_fields = ["series__code", "history"]
    fields = ["series", "source", "first_day", "last_day", "ran_at", "state", "change"]
    source = column(_("Price history"), lambda test: test.history or OWN_PRICES)

    def get_buttons(self, request: HttpRequest, obj: BackTest | None) -> list[Button]:
        return [*super().get_buttons(request, obj), *([] if obj else [_load_button()])]

    def get_blocks(self, request: HttpRequest, obj: BackTest) -> list[Block]:
        return list(backtest_blocks.backtest_blocks(obj))

    @service_action(_("Run a back-test"), form=BackTestForm, row=False, icon="play_arrow")
    def run(self, request: HttpRequest, **asked: Any) -> BackTest:
        return backtests.run_backtest(**asked)

    @service_action(
        _("Accept the limit"),
        form=AcceptForm,
        available=lambda test: can_proceed(test.accept),
        initial=lambda test: {"valid_from": days.trading_day()},
        summary=backtest_blocks.proposal_facts,
        intro=_("The margin rate follows the limit, unless the Board has set it. All members are told."),
    )
    def accept(self, request: HttpRequest, obj: BackTest, **decided: Any) -> Any:
        return propose(request, ACCEPT_LIMIT, test=obj, **decided)

    @service_action(_("Decline"), available=lambda test: can_proceed(test.decline))
    def decline(self, request: HttpRequest, obj: BackTest) -> BackTest:
        return backtests.decline(obj)


@admin.register(PastPrice)
class PastPriceAdmin(ReadOnlyAdmin):
    list_display = ["history", "day", "price"]
    list_filter = ["history"]
    search_fields = ["history"]

    def get_buttons(self, request: HttpRequest, obj: PastPrice | None) -> list[Button]:
        return [] if obj else [_load_button()]
