from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.models import ContractType
from clearing.statements import books
from clearing.statements.models import BankLine
from clearing.statements.payers import PURPOSES
from clearing.transfers.models import Payout
from core import formats, texts
from core.web import MoneyField
from members.models import Invoice, Member


def _label(*parts: Any) -> str:
    return " · ".join(texts.show(part) for part in parts if part)


class AssignForm(forms.Form):
    member = forms.ModelChoiceField(Member.objects.exclude(status=Member.Status.APPLICANT), label=_("Member"))
    purpose = forms.ChoiceField(label=_("Purpose"), choices=PURPOSES)
    fund = forms.ChoiceField(
        label=_("Contract type"),
        required=False,
        choices=lambda: [("", "—"), *ContractType.objects.values_list("code", "code")],
    )
    invoice = forms.ModelChoiceField(
        Invoice.objects.filter(state=Invoice.State.UNPAID).select_related("member"),
        label=_("Invoice"),
        empty_label="—",
        required=False,
    )
    amount = MoneyField(label=_("Amount"), help_text=_("A smaller amount leaves the rest in suspense."))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["member"].label_from_instance = lambda member: _label(member.code, member.name)
        fields["invoice"].label_from_instance = lambda invoice: _label(
            invoice.member.code, invoice.number, formats.tenge(invoice.outstanding)
        )


class MatchForm(forms.Form):
    def __init__(self, *args: Any, line: BankLine, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        side = {"at_bank__gt" if line.amount > 0 else "at_bank__lt": 0}
        near, same = books.unmatched_near(line), books.unmatched().filter(at_bank=line.amount)
        offered = [*near.filter(**side), *same]
        found = books.unmatched().filter(pk__in=[entry.pk for entry in offered])
        members = books.members_of(offered)
        field: Any = forms.ModelMultipleChoiceField(
            found, label=_("Journal entries"), widget=forms.CheckboxSelectMultiple
        )
        field.label_from_instance = lambda entry: _label(
            str(entry),
            entry.value_at,
            str(members.get(entry.pk, "")),
            entry.description,
            formats.tenge(entry.at_bank),
        )
        self.fields["entries"] = field


def returnable(line: BankLine) -> Any:
    return Payout.objects.filter(returned_at=None, amount=line.held).exclude(entry=None)


class PayoutForm(forms.Form):
    def __init__(self, *args: Any, line: BankLine, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = forms.ModelChoiceField(
            returnable(line).select_related("order__member"), label=_("Transfer")
        )
        field.label_from_instance = lambda payout: _label(payout.order.member.code, payout.reference)
        self.fields["payout"] = field
