from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.admission import leaving, refunds
from clearing.admission.admin.forms import RemovalForm
from clearing.admission.models import Departure
from clearing.admission.pages.blocks import progress_of
from core.admin import admin_url, column, service_action
from core.admin.fields import CouncilForm
from core.models import Decision
from core.roles import Role
from core.web import Block
from core.web.outcomes import form_key
from members.paperwork.admin import RefusableAdmin, summary

_WHAT_FOLLOWS = _("The membership ends now, and the money is refunded on the next working morning.")


def _with_money(departure: Departure) -> list[Any]:
    return [*summary(departure), *progress_of(departure, admin_url)]


@admin.register(Departure)
class DepartureAdmin(RefusableAdmin):
    write_roles = [Role.MEMBERSHIP]
    list_display = ["request_number", "member", "signed_at", "refunds_due", "state"]
    refunds_due = column(_("Refunds due by"), "deadline", "moment", order="due_at")

    def get_notes(self, obj: Departure) -> list[Block]:
        return progress_of(obj, admin_url)

    @service_action(
        _("Record the Council's decision"),
        form=CouncilForm,
        available=lambda departure: departure.allows("decide"),
        summary=_with_money,
        intro=_WHAT_FOLLOWS,
    )
    def decide(self, request: HttpRequest, obj: Departure, decision: Decision) -> None:
        leaving.decide(obj, decision)

    @service_action(
        _("Send the refunds again"),
        roles=[Role.MEMBERSHIP, Role.CLEARING],
        available=lambda departure: departure.state == Departure.State.DECIDED and departure.reason,
        summary=_with_money,
    )
    def resend(self, request: HttpRequest, obj: Departure) -> Any:
        return refunds.resend(obj)

    @service_action(
        _("Refund a firm that the Council removed"),
        form=RemovalForm,
        row=False,
        intro=_WHAT_FOLLOWS,
        review=lambda _none, member, **entries: [
            (str(account), account.balance, "money") for account in refunds.money_held(member)
        ],
    )
    def remove(self, request: HttpRequest, **entries: Any) -> Departure:
        return leaving.decide_unasked(key=form_key(request), **entries)
