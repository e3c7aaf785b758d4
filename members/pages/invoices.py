"""Invoices for fees, penalties and fines."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import texts
from core.files import letterhead, pdf
from core.rules.text import Tenge, Text
from core.web import (
    Badge,
    Block,
    ChoiceFilter,
    Column,
    DetailPage,
    ListPage,
    MemberPage,
    Payee,
    Stat,
    Table,
)
from core.web.values import state_badge
from members.models import Invoice
from members.pages import hooks


def invoice_url(invoice: Invoice) -> str:
    return reverse("members:invoice", args=[invoice.pk])


def invoice_state(invoice: Invoice) -> Badge:
    if invoice.state == Invoice.State.UNPAID:
        return Badge(_("Overdue"), "bad") if invoice.is_overdue else Badge(_("Unpaid"), "warn")
    return state_badge(invoice)


def lines_table(invoice: Invoice) -> Table:
    columns = [Column(_("For"), "description"), Column(_("Amount"), "amount", "money", working="working")]
    return Table(columns, invoice.lines, totals=[_("Total"), invoice.amount])


def how_to_pay(invoice: Invoice) -> list[tuple[Any, Any]]:
    details = [item for found in hooks.payment_details() for item in found]
    return [*details, (_("Purpose of payment"), invoice.number)]


def invoice_pdf(invoice: Invoice) -> HttpResponse:
    facts = [
        (_("Member"), f"{invoice.member.name} ({invoice.member.code})"),
        (_("Issued"), invoice.issued_at),
        (_("Due"), invoice.deadline),
        (_("State"), invoice_state(invoice).label),
        (_("Left to pay"), Tenge(invoice.outstanding)),
    ]
    lines = [(line["description"], line["amount"]) for line in invoice.lines]
    blocks: list[pdf.Block] = [
        pdf.Facts(facts),
        pdf.Table([_("For"), _("Amount")], lines, total=[_("Total"), Tenge(invoice.amount)], right=[1]),
        pdf.Facts(how_to_pay(invoice), _("Payment details")),
    ]
    title = Text(_("Invoice %(number)s"), number=invoice.number)
    return pdf.pdf_response(
        invoice.number, pdf.render(title, [letterhead.on(), *blocks], subtitle=invoice.description)
    )


class Invoices(MemberPage, ListPage):
    model = Invoice
    title = _("Invoices")
    intro = _("Fees, penalties and fines are paid separately. They are never taken from margin.")
    search = ["amount"]
    columns = [
        Column(_("Number"), "number", link=invoice_url),
        Column(_("For"), "description"),
        Column(_("Issued"), "issued_at", "date"),
        Column(_("Due"), "deadline", "moment"),
        Column(_("Amount"), "amount", "money"),
        Column(_("Left to pay"), "outstanding", "money"),
        Column(_("State"), invoice_state, "state"),
    ]
    filters = [
        ChoiceFilter("state", _("State"), Invoice.State.choices),
        ChoiceFilter("kind", _("Kind"), Invoice.Kind.choices),
    ]
    empty = _("You have no invoices.")


class InvoicePage(MemberPage, DetailPage):
    model = Invoice

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        shown = {"intro": texts.show(self.object.description), "badge": invoice_state(self.object)}
        return super().get_context_data(**kwargs) | shown

    def get_stats(self) -> list[Stat]:
        invoice = self.object
        return [
            Stat(_("Left to pay"), invoice.outstanding, "money"),
            Stat(_("Due"), invoice.deadline, "moment"),
            Stat(_("Issued"), invoice.issued_at, "date"),
        ]

    def get_blocks(self) -> list[Block]:
        details = Payee(how_to_pay(self.object), _("Payment details"), self.object.outstanding)
        return [lines_table(self.object), *([details] if self.object.outstanding else [])]

    def get_downloads(self) -> list[tuple[str, str]]:
        return [("PDF", reverse("members:invoice_pdf", args=[self.object.pk]))]


class InvoicePdf(MemberPage, DetailPage):
    model = Invoice

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return invoice_pdf(self.object)
