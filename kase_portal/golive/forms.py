from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing.models import ContractType, Series
from clearing.rule_settings import PAYMENT_DETAILS
from core.refusals import Refusal
from core.web import MoneyField, NumberField
from kase_portal.golive.details import DETAILS
from members.banking.forms import IdentifierField
from members.models import Member
from members.validators import validate_code

_FIELD_OF = {key: key.partition(".")[2].replace(".", "_") for key in DETAILS}


class DetailsForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for key, setting in DETAILS.items():
            self.fields[_FIELD_OF[key]] = forms.CharField(
                label=setting.label,
                max_length=140,
                required=setting in PAYMENT_DETAILS,
                initial=setting.current(),
            )

    def clean(self) -> None:
        for key, value in self.by_key().items():
            try:
                if value:
                    DETAILS[key].parse(value)
            except Refusal as refusal:
                self.add_error(_FIELD_OF[key], str(refusal))

    def by_key(self) -> dict[str, str]:
        return {key: self.cleaned_data.get(field, "") for key, field in _FIELD_OF.items()}


class ContractForm(forms.Form):
    code = IdentifierField(label=_("Code of the contract type"), max_length=20, validators=[validate_code])
    name = forms.CharField(label=_("Name"), max_length=200, required=False)
    underlying = forms.ChoiceField(label=_("Underlying asset"), choices=ContractType.Underlying.choices)
    tick = NumberField(label=_("Tick"), help_text=_("The smallest step of the price, such as 0.01."))
    tick_value = MoneyField(
        label=_("Tick value"), help_text=_("What one such step is worth on one contract.")
    )
    guarantee = MoneyField(label=_("Guarantee contribution"), min_value=0)
    maintenance_pct = NumberField(label=_("Maintenance margin, %"), initial=75)
    series = IdentifierField(label=_("Code of the first series"), max_length=40, validators=[validate_code])
    execution_date = forms.DateField(label=_("Execution date"))
    starting_price = NumberField(label=_("Starting price"))
    price_limit_pct = NumberField(label=_("Price limit, % of the price"), initial=2)


def _member(label: StrOrPromise) -> Any:
    return forms.ModelChoiceField(
        Member.objects.filter(status__in=Member.TRADING), label=label, required=False
    )


class FirstSessionForm(forms.Form):
    day = forms.DateField(label=_("Trading day"))
    series = forms.ModelChoiceField(
        Series.objects.filter(state=Series.State.LIVE), label=_("Series"), empty_label=None
    )
    buyer = _member(_("Buyer"))
    seller = _member(_("Seller"))
    quantity = forms.IntegerField(label=_("Quantity"), min_value=1, required=False)
    price = NumberField(label=_("Price"), required=False)


class GoLiveForm(forms.Form):
    understood = forms.BooleanField(label=_("I understand that this can't be undone"))
