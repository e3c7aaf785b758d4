from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.admission import first_payments
from clearing.admission.models import Application, ClientRequest, Departure
from clearing.pages.paying import contribution_payment, margin_payment
from core.admin import list_url
from core.roles import Role
from core.rules.text import Text
from core.web import Button
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import (
    Duty,
    Need,
    member_duties,
    member_tally,
    needs_a_person,
    staff_tally,
)
from members.models import Member
from members.pages.hooks import member_buttons
from members.paperwork.admin import queue
from members.paperwork.pages import drafts_to_sign

member_menu.add(_("Membership"), "admission:membership", MemberGroup.FIRM, icon="verified", order=5)
member_menu.add(_("Clients"), "admission:clients", MemberGroup.FIRM, icon="groups", order=6)
for order, (label, model, icon) in enumerate(
    [
        (_("Applications"), "admission_application", "how_to_reg"),
        (_("Client requests"), "admission_clientrequest", "group_add"),
        (_("Suspensions"), "members_suspension", "block"),
        (_("Requests to leave"), "admission_departure", "logout"),
    ],
    40,
):
    staff_menu.add(label, f"admin:{model}_changelist", StaffGroup.MEMBERS, icon=icon, order=order)


_ADMITTED = member_tally.add(
    lambda member: Application.objects.filter(member=member, state=Application.State.ADMITTED)
)
_DECIDED = staff_tally.add(lambda request: Departure.objects.filter(state=Departure.State.DECIDED))
_APPLICATIONS, _DEPARTURES = queue(Application), queue(Departure)


@member_duties.add
def admission_duties(member: Member) -> list[Duty]:
    duties = [
        duty for model in (Application, ClientRequest, Departure) for duty in drafts_to_sign(model, member)
    ]
    for application in _ADMITTED.found(member):
        duties += [
            Duty(
                Text(_("First payment: %(what)s"), what=payment.what),
                payment.left,
                link=application.url(),
                flow="pay",
                payee=contribution_payment(member, payment.fund, payment.left)
                if payment.fund
                else margin_payment(member, payment.left),
            )
            for payment in first_payments.of(application)
            if payment.left
        ]
    return duties


@needs_a_person.add
def requests_waiting(request: HttpRequest) -> list[Need]:
    due = _DECIDED.found(request)
    stuck = any(departure.reason or departure.is_overdue for departure in due)
    return [
        _APPLICATIONS(request, _("Applications for the Board")),
        _DEPARTURES(request, _("Requests to leave, for the Council")),
        Need(
            _("Refunds due to firms that have left"),
            len(due),
            list_url(Departure, state__exact="decided"),
            stuck,
        ),
    ]


@member_buttons.add
def suspend_button(member: Member) -> list[Button]:
    url = reverse("admin:suspend_member", query={"member": member.pk})
    return [Button(_("Suspend"), url, roles=[Role.MEMBERSHIP])]
