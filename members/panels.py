from typing import Any

from django.db.models import F, Q
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.compiled import each_time
from core.rules.text import Text
from core.web import Payee, Table
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import (
    Duty,
    Need,
    Restriction,
    member_duties,
    member_restrictions,
    member_tally,
    needs_a_person,
    staff_tally,
)
from members import invoices, mail, notices
from members.models import Invoice, Member, Suspension
from members.pages.invoices import how_to_pay, invoice_url
from members.pages.notices import SENT, SUBJECT
from members.pages.suspensions import restriction_of

NEWEST_NOTICES = 5

member_menu.add(_("Notices"), "members:notices", MemberGroup.OVERVIEW, icon="notifications", order=10)
member_menu.add(_("Invoices"), "members:invoices", MemberGroup.MONEY, icon="request_quote", order=40)

for label, model, group, icon, order in [
    (_("Members"), "member", StaffGroup.MEMBERS, "apartment", 0),
    (_("Notices"), "notice", StaffGroup.MEMBERS, "notifications", 80),
    (_("Undelivered e-mail"), "noticeemail", StaffGroup.MEMBERS, "unsubscribe", 81),
    (_("Invoices"), "invoice", StaffGroup.MONEY, "request_quote", 55),
    (_("Ledger accounts"), "account", StaffGroup.MONEY, "account_balance", 80),
    (_("Journal"), "entry", StaffGroup.MONEY, "menu_book", 90),
]:
    staff_menu.add(label, f"admin:members_{model}_changelist", group, icon=icon, order=order)


_UNPAID = member_tally.add(
    lambda member: Invoice.objects.filter(member=member, state=Invoice.State.UNPAID).order_by("due_at")
)
_SUSPENSIONS = member_tally.add(
    lambda member: Suspension.objects.filter(
        Q(lifted_on=None) | Q(lifted_on__gt=each_time(clock.today)) & Q(lifted_on__gt=F("starts_on")),
        member=member,
    )
)
_UNDELIVERED = staff_tally.add(lambda request: mail.failed())


@member_restrictions.add
def _suspended(member: Member) -> list[Restriction]:
    return [restriction_of(suspension) for suspension in _SUSPENSIONS.found(member)]


@member_duties.add
def invoices_to_pay(member: Member) -> list[Duty]:
    return [
        Duty(
            Text(_("Pay invoice %(number)s"), number=invoice.number),
            invoice.outstanding,
            invoice.deadline,
            invoice_url(invoice),
            detail=invoice.description,
            flow="pay",
            payee=Payee(how_to_pay(invoice), amount=invoice.outstanding),
        )
        for invoice in _UNPAID.found(member)
    ]


def unread_notices(user: Any) -> Table:
    """A released name: no page draws it now."""
    return Table(
        [SUBJECT, SENT],
        notices.unread(user)[:NEWEST_NOTICES],
        _("Unread notices"),
        empty=_("You have read every notice."),
        more=reverse("members:notices"),
    )


@needs_a_person.add
def overdue_invoices(request: HttpRequest) -> list[Need]:
    url = reverse("admin:members_invoice_changelist", query={"state__exact": "unpaid"})
    return [Need(_("Overdue invoices"), len(invoices.overdue()), url)]


@needs_a_person.add
def undelivered_mail(request: HttpRequest) -> list[Need]:
    return [Need(_("E-mails that could not be delivered"), _UNDELIVERED.count(request), reverse(mail.PAGE))]
