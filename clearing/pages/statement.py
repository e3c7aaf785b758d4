"""The statement of one of a member's money accounts."""

from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Q, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.pages.entries import cause_url, entry_url
from core import clock
from core.files import letterhead, pdf
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.web import Block, Button, Column, ListPage, MemberPage, Stat, Stats
from core.web.filters import PLAUSIBLE_DAYS
from members.models import Account, Member, Posting
from members.pages.blocks import AMOUNT_COLUMNS

_MOST_PRINTED_ROWS = 2000
_TOTALS = {
    "opening": _("Opening balance"),
    "money_in": _("Money in"),
    "money_out": _("Money out"),
    "closing": _("Closing balance"),
}


@dataclass(frozen=True)
class Statement:
    """`fund` names a guarantee account by its contract type; without it, this is the margin account."""

    member: Member
    fund: str = ""
    first_day: date | None = None
    last_day: date | None = None

    def postings(self) -> QuerySet[Posting]:
        """Newest first."""
        return (
            self._until_the_end().exclude(self._earlier()).select_related("entry__reversal").order_by("-pk")
        )

    def totals(self) -> dict[str, Decimal]:
        earlier = self._earlier()
        return self._until_the_end().aggregate(
            opening=Sum("amount", filter=earlier, default=ZERO),
            money_in=Sum("amount", filter=~earlier & Q(amount__gt=0), default=ZERO),
            money_out=-Sum("amount", filter=~earlier & Q(amount__lt=0), default=ZERO),
            closing=Sum("amount", default=ZERO),
        )

    def _until_the_end(self) -> QuerySet[Posting]:
        rows = Posting.objects.filter(account__member=self.member, account__fund=self.fund)
        return rows.filter(entry__booked_at__lte=clock.at(self.last_day, time.max)) if self.last_day else rows

    def _earlier(self) -> Q:
        return Q(entry__booked_at__lt=clock.at(self.first_day or date(1990, 1, 1)))


class StatementFilters(forms.Form):
    fund = forms.ChoiceField(label=_("Account"), required=False)
    first_day = forms.DateField(label=_("From"), required=False, validators=PLAUSIBLE_DAYS)
    last_day = forms.DateField(label=_("To"), required=False, validators=PLAUSIBLE_DAYS)

    def __init__(self, asked: Any, member: Member) -> None:
        super().__init__(asked)
        funds = (
            member.accounts.filter(kind=Account.Kind.GUARANTEE)
            .order_by("fund")
            .values_list("fund", flat=True)
        )
        guarantees = [(fund, f"{Account.Kind.GUARANTEE.label} {fund}") for fund in funds]
        field: Any = self.fields["fund"]
        field.choices = [("", Account.Kind.MARGIN.label), *guarantees]

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        if first and last and last < first:
            self.add_error("last_day", _("The period ends before it begins."))


class StatementPage(MemberPage, ListPage):
    title = _("Account statement")
    columns = [
        Column(_("Booked"), "entry.booked_at", "moment"),
        Column(_("Entry"), "entry_id", link=entry_url),
        Column(_("Description"), "entry.description", link=cause_url),
        *AMOUNT_COLUMNS,
    ]
    empty = _("No money has moved on this account.")

    @cached_property
    def filter_form(self) -> forms.Form:
        return StatementFilters(self.request.GET, self.member)

    @cached_property
    def statement(self) -> Statement | None:
        return (
            Statement(self.member, **self.filter_form.cleaned_data) if self.filter_form.is_valid() else None
        )

    @cached_property
    def rows(self) -> Any:
        return self.statement.postings() if self.statement else []

    def get_buttons(self) -> list[Button]:
        chosen = {name: self.request.GET[name] for name in self.filter_form.changed_data}
        return (
            [Button("PDF", reverse("clearing:statement_pdf", query=chosen), "download")]
            if self.statement
            else []
        )

    def get_blocks(self) -> list[Block]:
        if self.statement is None:
            return []
        totals = self.statement.totals()
        return [Stats([Stat(label, totals[name], "money") for name, label in _TOTALS.items()])]


class StatementPdf(StatementPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.statement is None:
            raise Refusal("bad_filter", _("The list's filters are not valid."))
        return pdf.pdf_response(f"statement-{self.member.code}-{clock.today()}", _printed(self.statement))


def _printed(statement: Statement) -> bytes:
    postings = list(statement.postings().reverse()[: _MOST_PRINTED_ROWS + 1])
    if len(postings) > _MOST_PRINTED_ROWS:
        message = _("A printed statement holds at most %(limit)s rows. Choose a shorter period, or XLSX.")
        raise Refusal("export_too_long", message, limit=_MOST_PRINTED_ROWS)
    member, totals = statement.member, statement.totals()
    account = (
        f"{Account.Kind.GUARANTEE.label} {statement.fund}" if statement.fund else Account.Kind.MARGIN.label
    )
    last = min(statement.last_day or date.max, clock.today())
    first = statement.first_day or (clock.day_of(postings[0].entry.booked_at) if postings else last)
    facts = [
        (_("Member"), f"{member.name} ({member.code})"),
        (_("Account"), account),
        (_("Printed"), clock.now()),
        *((label, Tenge(totals[name])) for name, label in _TOTALS.items()),
    ]
    columns = StatementPage.columns
    rows = [
        [
            row.entry.booked_at,
            str(row.entry_id),
            row.entry.description,
            Tenge(row.amount) if row.amount > 0 else "",
            Tenge(-row.amount) if row.amount < 0 else "",
            Tenge(row.balance_after),
        ]
        for row in postings
    ]
    table = pdf.Table([column.label for column in columns], rows, right=[3, 4, 5], empty=StatementPage.empty)
    period = Text(_("From %(first)s to %(last)s"), first=first, last=max(first, last))
    return pdf.render(
        StatementPage.title,
        [letterhead.on(), pdf.Facts(facts), table],
        subtitle=period,
        landscape=True,
    )
