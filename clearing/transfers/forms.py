from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.models import Payment
from clearing.transfers.models import Destination, PaymentFile, Payout, TransferOrder
from core import formats
from core.admin.fields import ReasonForMemberForm
from core.web import MoneyField
from members import ledger
from members.models import Member


class TransferForm(forms.Form):
    amount = MoneyField(label=_("Amount"))
    destination = forms.ChoiceField(
        label=_("Pay to"), choices=Destination.choices, initial=Destination.BANK, widget=forms.RadioSelect
    )


class CreditForm(forms.Form):
    amount = MoneyField(label=_("Amount"))
    source = forms.ChoiceField(label=_("From account"), choices=Destination.choices[1:])
    traded_on = forms.DateField(label=_("Day of the currency trades"))
    target = forms.ChoiceField(label=_("Credit as"), widget=forms.RadioSelect, initial=Payment.Purpose.MARGIN)

    def __init__(self, *args: Any, member: Member, **options: Any) -> None:
        super().__init__(*args, **options)
        margin, guarantee = Payment.Purpose.MARGIN, Payment.Purpose.GUARANTEE
        funds = [
            (f"{guarantee}:{fund}", f"{guarantee.label}, {fund}")
            for fund in ledger.guarantee_accounts(member)
        ]
        self.fields["target"].choices = [(margin, margin.label), *funds]  # type: ignore[attr-defined]

    def entries(self) -> dict[str, Any]:
        entries = dict(self.cleaned_data)
        purpose, _colon, fund = entries.pop("target").partition(":")
        return {**entries, "purpose": purpose, "fund": fund}


def _payout_label(payout: Payout) -> str:
    where = payout.account.iban if payout.account else Destination(payout.order.destination).name
    return f"{payout.reference}: {formats.tenge(payout.amount)}, {where}"


class PayoutField(forms.ModelChoiceField):
    def label_from_instance(self, payout: Any) -> str:
        return _payout_label(payout)


class ReturnForm(ReasonForMemberForm):
    field_order = ["payout", "reason"]

    def __init__(self, *args: Any, order: TransferOrder, **options: Any) -> None:
        super().__init__(*args, **options)
        still_out = order.payouts.filter(returned_at=None).select_related("account")
        self.fields["payout"] = PayoutField(still_out, label=_("Payment"), empty_label=None)
        self.order_fields(self.field_order)


class ReleaseForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=300,
        required=False,
        help_text=_("Needed only if the bank's balance does not cover the file."),
    )


class RemakeForm(ReasonForMemberForm):
    def __init__(self, *args: Any, file: PaymentFile, **options: Any) -> None:
        super().__init__(*args, **options)
        field: Any = forms.ModelMultipleChoiceField(
            file.payouts.filter(returned_at=None),
            label=_("Payouts to take out"),
            required=False,
            widget=forms.CheckboxSelectMultiple,
            help_text=_("Their money goes back to the members' accounts."),
        )
        field.label_from_instance = _payout_label
        self.fields["without"] = field
