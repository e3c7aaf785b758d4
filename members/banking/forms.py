from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.admin.fields import ReasonForm
from core.web import MoneyField
from members.banking import validators
from members.banking.models import BankAccount
from members.banking.rules.details import compact
from members.banking.standing_orders import accounts_in_use
from members.models import Member
from members.validators import validate_bin


class IdentifierField(forms.CharField):
    """Takes an identifier as documents print it, with spaces."""

    def to_python(self, value: Any) -> str:
        return compact(super().to_python(value) or "")


class BankDetailsForm(forms.Form):
    iban = IdentifierField(label=_("Account number (IBAN)"), validators=[validators.validate_iban])
    bank_name = forms.CharField(label=_("Beneficiary's bank"), max_length=140)
    bik = IdentifierField(label=_("BIK"), validators=[validators.validate_bik])
    bin = IdentifierField(
        label=_("BIN"), validators=[validate_bin], help_text=_("Your firm's, not the bank's.")
    )
    rnn = IdentifierField(label=_("RNN"), validators=[validators.validate_rnn], required=False)
    kbe = IdentifierField(
        label=_("KBe"),
        validators=[validators.validate_kbe],
        help_text=_("14 for a resident bank, 15 for another resident financial firm."),
    )
    use = forms.ChoiceField(label=_("The account holds"), choices=BankAccount.Use.choices)

    def __init__(self, *args: Any, member: Member, **options: Any) -> None:
        super().__init__(*args, **options)
        if member.kind != Member.Kind.NON_BANK:
            del self.fields["use"]


ClosingForm = ReasonForm.adapted(max_length=500)


class StandingOrderForm(forms.Form):
    valid_from = forms.DateField(label=_("Valid from"))

    def __init__(self, *args: Any, member: Member, **options: Any) -> None:
        super().__init__(*args, **options)
        self.accounts = {f"amount_{account.pk}": account for account in accounts_in_use(member)}
        for name, account in self.accounts.items():
            self.fields[name] = MoneyField(label=account.label, required=False, min_value=0)
        self.fields["only"] = forms.ChoiceField(
            label=_("Or pay everything to one account"),
            choices=[("", "—"), *((name, account.label) for name, account in self.accounts.items())],
            required=False,
        )

    def clean(self) -> None:
        has_amounts = any(self.cleaned_data.get(name) for name in self.accounts)
        if not self.errors and has_amounts == bool(self.cleaned_data["only"]):
            raise forms.ValidationError(_("Either give amounts, or choose one account."))

    def shares(self) -> list[tuple[BankAccount, Decimal | None]]:
        entries = self.cleaned_data
        if entries["only"]:
            return [(self.accounts[entries["only"]], None)]
        return [(account, entries[name]) for name, account in self.accounts.items() if entries[name]]
