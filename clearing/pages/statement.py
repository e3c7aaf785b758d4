"""The statement of one of a member's money accounts."""

from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from core import clock
from core.rules.money import ZERO
from core.web import Block, Column, ListPage, MemberPage, Stat, Stats
from core.web.filters import PLAUSIBLE_DAYS
from members.models import Account, Member, Posting
from members.pages.postings import AMOUNT_COLUMNS


@dataclass(frozen=True)
class Statement:
    """`fund` names a guarantee account by its contract type; without it, this is the margin account."""

    member: Member
    fund: str = ""
    first_day: date | None = None
    last_day: date | None = None

    def postings(self) -> QuerySet[Posting]:
        """Newest first."""
        return self._until_the_end().exclude(self._earlier()).select_related("entry").order_by("-pk")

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
        Column(_("Entry"), "entry_id"),
        Column(_("Description"), "entry.description"),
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

    def get_blocks(self) -> list[Block]:
        if self.statement is None:
            return []
        labels = {
            "opening": _("Opening balance"),
            "money_in": _("Money in"),
            "money_out": _("Money out"),
            "closing": _("Closing balance"),
        }
        totals = self.statement.totals()
        return [Stats([Stat(label, totals[name], "money") for name, label in labels.items()])]
