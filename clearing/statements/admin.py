from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.statements import books, forms, layouts, reconciliation, suspense
from clearing.statements.layout_page import MatchColumns
from clearing.statements.loaders import KIND
from clearing.statements.models import BankLine, SavedLayout, Statement
from clearing.statements.readers.headers import ROLES
from core.admin import ReadOnlyAdmin, StaffPage, admin_url, column, list_url, service_action, staff_page
from core.admin.fields import ReasonForm
from core.roles import Role, has_role
from core.rules.text import Text, Words
from core.web import Block, Button, Column, Facts, Note, Stat, Stats, Table
from core.web.outcomes import form_key


def _load_buttons(user: Any) -> list[Button]:
    address = reverse("admin:load_upload", query={"kind": KIND})
    button = Button(_("Load a statement"), address, icon="upload", primary=True)
    return [button] if has_role(user, Role.CLEARING) else []


def _reconciled(found: reconciliation.Reconciliation) -> Iterator[Block]:
    tone: Any = "warn" if found.difference else "good"
    yield Stats(
        [
            Stat(_("The bank's closing balance"), found.bank, "money", note=found.day),
            Stat(_("In the ledger"), found.ledger, "money", note=found.day),
            Stat(_("Difference"), found.difference, "money", tone=tone, working=found.working),
        ]
    )
    columns = [
        Column(_("Day"), "day", "date"),
        Column(_("Cause"), "cause"),
        Column(_("Details"), "detail", link=lambda item: admin_url(item.row) if item.row else ""),
        Column(_("Amount"), "amount", "money"),
    ]
    yield Table(
        columns,
        found.items,
        title=_("What makes up the difference"),
        empty=_("The ledger agrees with the bank."),
        totals=[_("Total"), None, None, found.difference] if found.items else (),
    )


def _lines(lines: Any, title: Words, **options: Any) -> Table:
    columns = [
        Column(_("Number"), str, link=admin_url),
        Column(_("Day"), "day", "date"),
        Column(_("Payer or beneficiary"), "party"),
        Column(_("Amount"), "amount", "money"),
        Column(_("State"), "state", "state"),
        Column(_("Explanation"), "outcome"),
    ]
    return Table(columns, list(lines[:100]), title=title, **options)


@staff_page("reconciliation/", "reconciliation")
class ReconciliationPage(StaffPage):
    title = _("Reconciliation with the bank")

    def get_buttons(self) -> list[Button]:
        return _load_buttons(self.request.user)

    def get_blocks(self) -> list[Block]:
        found = reconciliation.reconcile()
        nothing = Note(_("No statement with a closing balance has been loaded."), "info")
        blocks: list[Block] = list(_reconciled(found)) if found else [nothing]
        if waiting := BankLine.objects.filter(state__in=BankLine.WAITING):
            more = list_url(BankLine, state__in=",".join(BankLine.WAITING))
            blocks.append(_lines(waiting, _("Lines that wait for staff"), more=more))
        return blocks


@admin.register(Statement)
class StatementAdmin(ReadOnlyAdmin):
    list_filter = ["last_day"]
    list_display = ["statement_number", "first_day", "last_day", "format", "opening", "closing", "loaded_at"]
    fields = list_display[1:]
    statement_number = column(_("Number"), str, order="pk")

    def get_buttons(self, request: HttpRequest, obj: Statement | None) -> list[Button]:
        return _load_buttons(request.user)

    def get_blocks(self, request: HttpRequest, obj: Statement) -> Iterator[Block]:
        if found := reconciliation.reconcile(obj):
            yield from _reconciled(found)
        yield _lines(
            obj.lines.all(), _("Statement lines"), more=list_url(BankLine, statements__id__exact=obj.pk)
        )


staff_page("statement-layout/", "statement_layout")(MatchColumns)


@admin.register(SavedLayout)
class SavedLayoutAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = fields = ["bank", "saved_at"]

    def get_buttons(self, request: HttpRequest, obj: SavedLayout | None) -> list[Button]:
        if obj or not has_role(request.user, Role.CLEARING):
            return list(super().get_buttons(request, obj))
        return [Button(MatchColumns.title, reverse("admin:statement_layout"), icon="add", primary=True)]

    def get_blocks(self, request: HttpRequest, obj: SavedLayout) -> Iterator[Block]:
        rows = [(title, ROLES[role]) for title, role in zip(obj.titles, obj.roles, strict=True)]
        yield Table([Column(_("Column"), 0), Column(_("Holds"), 1)], rows)
        if words := [
            (label, ", ".join(found))
            for name, label in layouts.WORDS.items()
            if (found := getattr(obj, name))
        ]:
            yield Facts(words)

    @service_action(_("Forget this layout"), danger=True)
    def forget(self, request: HttpRequest, obj: SavedLayout) -> None:
        layouts.forget(obj)


def _summary(line: BankLine) -> list[tuple[Any, ...]]:
    return [
        (_("Amount"), line.held or line.amount, "money"),
        (_("Reached the bank"), line.received_at),
        (_("Payer or beneficiary"), line.party),
        (_("BIN"), line.bin),
        (_("Account number (IBAN)"), line.iban),
        (_("Purpose of payment"), line.purpose),
        (_("Explanation"), line.outcome),
    ]


def _effect(line: BankLine, /, **entries: Any) -> list[tuple[Any, ...]]:
    to = suspense.target(line, **entries)
    return [(to.label, to.amount, "money"), (_("Reached the bank"), line.received_at)]


@admin.register(BankLine)
class BankLineAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = ["line_number", "day", "party", "amount", "state", "outcome"]
    list_filter = ["state", "member", "day"]
    search_fields = ["party", "bin", "iban", "purpose", "reference", "number"]
    fields = [
        *("amount", "held", "received_at", "party", "bin", "iban", "purpose"),
        *("reference", "number", "member", "state"),
    ]
    line_number = column(_("Number"), str, order="pk")

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        return lookup == "statements__id__exact" or super().lookup_allowed(lookup, value, request)

    def get_blocks(self, request: HttpRequest, obj: BankLine) -> Iterator[Block]:
        yield Note(obj.outcome, "warn" if obj.state in BankLine.WAITING else "info")
        if obj.twin:
            yield _lines([obj.twin], _("The line that it resembles"))
        if entries := list(books.entries().filter(bank_match__line=obj)):
            columns = [
                Column(_("Number"), str, link=admin_url),
                Column(_("Details"), "description"),
                Column(_("Amount"), "at_bank", "money"),
            ]
            yield Table(columns, entries, title=_("Journal entries"))

    @service_action(
        _("Assign to a member"),
        form=forms.AssignForm,
        available=lambda line: line.held,
        initial=lambda line: {"member": line.member, "amount": line.held},
        summary=_summary,
        review=_effect,
    )
    def assign(self, request: HttpRequest, obj: BankLine, **entries: Any) -> None:
        suspense.assign(obj, suspense.target(obj, **entries), form_key(request))

    @service_action(
        _("Match with the journal"),
        form=forms.MatchForm,
        form_kwargs=lambda line: {"line": line},
        available=lambda line: line.is_untouched,
        summary=_summary,
        intro=_("For money that is in the books already. Book a bank charge by a manual posting first."),
    )
    def match(self, request: HttpRequest, obj: BankLine, entries: Any) -> None:
        suspense.match(obj, entries)

    @service_action(
        _("A payout came back"),
        form=forms.PayoutForm,
        form_kwargs=lambda line: {"line": line},
        available=lambda line: forms.returnable(line).exists(),
        summary=_summary,
    )
    def came_back(self, request: HttpRequest, obj: BankLine, payout: Any) -> None:
        suspense.assign_to_payout(obj, payout)

    @service_action(
        _("Mark as a repeat"),
        form=ReasonForm,
        available=lambda line: line.is_untouched,
        summary=_summary,
        intro=_("For a movement that another statement has already brought."),
    )
    def dismiss(self, request: HttpRequest, obj: BankLine, reason: str) -> None:
        suspense.dismiss(obj, reason)

    @service_action(
        _("Return to the payer"),
        form=ReasonForm,
        available=lambda line: line.held,
        summary=_summary,
        danger=True,
        intro=_("This books the return. Send the payment itself from the bank's own system."),
    )
    def send_back(self, request: HttpRequest, obj: BankLine, reason: str) -> Text:
        suspense.send_back(obj, reason)
        return Text(_("The return is booked. Quote %(line)s in the payment's purpose."), line=str(obj))
