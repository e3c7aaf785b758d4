"""Parts that the member's, the applicant's and the staff's pages share."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.admission import first_payments, leaving, refunds
from clearing.admission.models import Application, Departure
from clearing.documents.contents import payment_details
from core import clock
from core.rules.money import ZERO
from core.rules.text import Text
from core.web import Block, Column, Facts, Note, Table
from members.models import Member
from members.paperwork.models import with_clause


def payments_due(application: Application) -> list[Block]:
    if application.state != Application.State.ADMITTED:
        return []
    columns = [
        Column(_("Payment"), "what"),
        Column(_("Required"), "required", "money"),
        Column(_("Left to pay"), "left", "money"),
    ]
    return [Table(columns, first_payments.of(application), title=_("First payments"))]


def how_to_pay(application: Application) -> list[Block]:
    if not (due := payments_due(application)):
        return []
    details = payment_details(clock.today())
    purpose = (
        _("Purpose of payment"),
        _("Pay each separately, saying “margin” or “guarantee contribution” (CR 5.13)."),
    )
    return [*due, Facts([*details, purpose], title=_("Where to pay"))]


def obstacle_notes(member: Member) -> list[Block]:
    message = _("To be settled before leaving: %(what)s")
    return [Note(Text(message, what=with_clause(found)), "warn") for found in leaving.obstacles(member)]


def money_to_return(member: Member) -> list[Block]:
    held = list(refunds.money_held(member))
    columns = [
        Column(_("Account"), "kind"),
        Column(_("Contract type"), "fund"),
        Column(_("Balance"), "balance", "money"),
    ]
    totals = [_("Total"), None, sum((account.balance for account in held), ZERO)]
    return [Table(columns, held, title=_("To be returned"), totals=totals)] if held else []


def progress_of(departure: Departure, link: Callable[[Any], str] | bool = True) -> list[Block]:
    """`link` gives the address of a refund's page."""
    found: list[Block] = [Note(_("The refunds are overdue."), "bad")] if departure.is_overdue else []
    if departure.state in (Departure.State.DRAFT, Departure.State.SUBMITTED):
        found += obstacle_notes(departure.member)
    if departure.state in Departure.OPEN:
        found += money_to_return(departure.member)
    if orders := list(departure.refunds.all()):
        columns = [
            Column(_("Number"), "number", link=link),
            Column(_("From account"), "source_label"),
            Column(_("Amount"), "amount", "money"),
            Column(_("Payment day"), "pay_on", "date"),
            Column(_("State"), "state", "state"),
        ]
        found.append(Table(columns, orders, title=_("Refunds")))
    return found
