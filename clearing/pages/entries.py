"""What lies behind an entry on a member's statement."""

import re
from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing.models import Payment
from core.rules.text import Words
from core.web import Column, DetailPage, Link, MemberPage, Table
from core.web.navigation import url_if_any
from members.models import Entry, Posting
from members.pages.blocks import AMOUNT_COLUMNS

# An entry's key names what booked it. Only keys that touch one member, or pages that each has, belong here.
_PAGES = [
    (re.compile(r"session:(\d{4}-\d\d-\d\d)"), "/certificates/{}/", _("Certificate")),
    (re.compile(r"transfer:[A-Z]+-0*(\d+)-"), "/transfers/{}/", _("Transfer order")),
    (re.compile(r"payment:credit:[A-Z]+-0*(\d+)$"), "/credits/{}/", _("Credit order")),
    (re.compile(r"invoice:(\d+):"), "/invoices/{}/", _("Invoice")),
]
_OF_A_DEFAULT = ("waterfall", "claims_paid", "fund_restored")


def entry_url(posting: Posting) -> str:
    return reverse("clearing:posting", args=[posting.pk])


def _cause_of(entry: Entry) -> Link | None:
    if hasattr(entry, "reversal"):
        return None
    if entry.kind in _OF_A_DEFAULT:
        return Link(_("Defaults"), url_if_any("defaults:own_part"))
    for pattern, address, label in _PAGES:
        if found := pattern.match(entry.key):
            return Link(label, address.format(found[1]))
    return None


def cause_url(posting: Posting) -> StrOrPromise:
    """The entry's own page, where its cause has none."""
    cause = _cause_of(posting.entry)
    return cause.url if cause else entry_url(posting)


class PostingPage(MemberPage, DetailPage):
    """An entry as one member sees it: its own accounts only."""

    model = Posting
    member_field = "account__member"
    show_history = False

    def get_title(self) -> Words:
        return _("Entry № %(number)s") % {"number": self.object.entry_id}

    def get_facts(self) -> Iterable[tuple[Any, ...]]:
        entry = self.object.entry
        yield _("Description"), entry.description
        yield _("Booked"), entry.booked_at
        yield _("Value date"), entry.value_at
        if cause := _cause_of(entry):
            yield _("Cause"), cause
        if payment := Payment.objects.filter(entry=entry, member=self.member).first():
            yield _("Amount received"), payment.amount, "money"
            yield _("Purpose of payment"), payment.get_purpose_display()
        for label, other in (
            (_("Reverses"), self._own().filter(entry__reversal=entry).first()),
            (_("Reversed by"), self._own().filter(entry__reverses=entry).first()),
        ):
            if other:
                yield label, Link(str(other.entry), entry_url(other))

    def get_tables(self) -> list[Table]:
        account = Column(_("Account"), lambda row: f"{row.account.get_kind_display()} {row.account.fund}")
        return [Table([account, *AMOUNT_COLUMNS], self._own().filter(entry=self.object.entry))]

    def _own(self) -> QuerySet[Posting]:
        return self.get_queryset().select_related("account", "entry").order_by("pk")
