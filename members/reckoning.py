"""Invoices' deadlines, and suspensions that rest on them."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from core.due import moved_deadlines
from core.reckoning import Difference, Scope, subject
from core.rules.text import Text
from members import invoices
from members.models import Invoice
from members.notices import notify
from members.suspensions import arrears


@subject(Scope.MONEY)
def invoice_deadlines() -> Iterator[Difference]:
    return moved_deadlines(invoices.unpaid(), _tell)


subject(Scope.MONEY)(arrears.groundless)


def _tell(invoice: Invoice, news: Text) -> None:
    title = Text(_("Invoice %(number)s is now due by %(due)s"), number=invoice.number, due=invoice.deadline)
    notify(invoice.member, "deadline_moved", title, news, link=f"/invoices/{invoice.pk}/")
