"""Claims between the sides. The creditor records what it has received."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.rules.text import Text
from core.web import (
    Block,
    Button,
    ChoiceFilter,
    Column,
    DetailPage,
    Link,
    ListPage,
    MemberPage,
    MoneyField,
    Note,
    Payee,
    ServiceFormPage,
    Stat,
    Table,
)
from members.banking.models import BankAccount
from members.banking.standing_orders import accounts_in_use
from repo import blocks
from repo.actions import DEALERS
from repo.models import Claim
from repo.pages.forms import ReceiptForm
from repo.settlement import claims

INTRO = _("The sides pay each other directly, and the creditor records here what it has received.")


class ClaimPages(MemberPage):
    model = Claim
    intro = INTRO

    def scope(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return claims.claims_of(self.member).prefetch_related("payments")


class Claims(ClaimPages, ListPage):
    title = _("Repo claims")
    columns = [Column(_("Number"), str, link=True), *blocks.CLAIM_COLUMNS]
    filters = [ChoiceFilter("state", _("State"), Claim.State.choices)]
    search = ["debtor__code", "creditor__code"]
    related = ["debtor", "creditor"]


class ClaimPage(ClaimPages, DetailPage):
    show_history = False

    def get_stats(self) -> list[Stat]:
        return blocks.claim_stats(self.object)

    def get_facts(self) -> list[Any]:
        claim = self.object
        return [
            (_("Kind"), claim.get_kind_display()),
            (_("Deal"), Link(claim.deal.number, claim.deal.get_absolute_url())),
            (_("Owed by"), claim.debtor.code),
            (_("Owed to"), claim.creditor.code),
            (_("Due"), claim.deadline),
        ]

    def get_blocks(self) -> list[Block]:
        """The creditor's account is shown only to its debtor, and only while something is owed."""
        claim = self.object
        if claim.debtor != self.member or claim.state != Claim.State.UNPAID:
            return []
        accounts = list(accounts_in_use(claim.creditor))
        if not accounts:
            words = _("%(member)s has given the exchange no bank details. Ask it where to pay.")
            return [Note(Text(words, member=claim.creditor.code), "warn")]
        account = min(accounts, key=lambda each: each.use != BankAccount.Use.OWN)
        details = [
            (_("Beneficiary"), claim.creditor.name),
            (_("BIN"), account.bin),
            (_("Account number (IBAN)"), account.iban),
            (_("Beneficiary's bank"), account.bank_name),
            (_("BIK"), account.bik),
            (_("KBe"), account.kbe),
            (_("Purpose of payment"), f"{claim}, {claim.deal.number}"),
        ]
        return [Payee(details, _("How to pay"), claim.balance.total)]

    def get_tables(self) -> list[Table]:
        return [blocks.claim_payments(self.object)]

    def get_buttons(self) -> list[Button]:
        if self.object.creditor != self.member or self.object.state != Claim.State.UNPAID:
            return []
        url = reverse("repo:receive", args=[self.object.pk])
        return [
            Button(_("Record money received"), url, primary=True, roles=DEALERS),
            Button(_("Waive the claim"), reverse("repo:waive", args=[self.object.pk]), roles=claims.WAIVERS),
        ]


class Receive(MemberPage, ServiceFormPage):
    model = Claim
    member_field = "creditor"
    roles = DEALERS
    title = submit_label = _("Record money received")
    form_class = ReceiptForm

    def get_initial(self) -> dict[str, object]:
        return {"amount": self.object.balance.total}

    def get_facts(self) -> list[Any]:
        return [(_("Owed by"), self.object.debtor.code), *blocks.claim_stats(self.object)]

    def perform(self, form: ReceiptForm) -> Claim:
        return claims.receive(self.object, self.key, **form.cleaned_data)


class _WaiverForm(forms.Form):
    amount = MoneyField(label=_("Amount"))


class Waive(Receive):
    roles = claims.WAIVERS
    title = submit_label = _("Waive the claim")
    intro = _("Your firm gives up this much for good, and the debtor is told.")
    form_class: Any = _WaiverForm
    danger = True

    def perform(self, form: forms.BaseForm) -> Claim:
        return claims.waive(self.object, self.member, self.key, **form.cleaned_data)
