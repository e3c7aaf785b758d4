from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core import clock
from core.web import MoneyField, NumberField
from members.models import Member
from repo.market.eligibility import Principal, accounts_of, tradable_securities
from repo.models import Instrument, Order, Security, Side
from repo.models.fields import MAX_QUANTITY
from repo.trading.quotes import Terms


class QuantityField(NumberField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=MAX_QUANTITY, decimal_places=0, **options)

    def clean(self, value: Any) -> Any:
        return int(super().clean(value))


class SecurityField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return obj.full_name if obj.name else obj.code


class PrincipalForm(forms.Form):
    """The account on which the member deals. The client's papers are asked only of a member with clients."""

    account: Any = forms.ModelChoiceField(None, label=_("depository account"), empty_label=None)
    commission_agreement = forms.CharField(
        label=_("commission agreement"),
        max_length=100,
        required=False,
        help_text=_("For a client's account."),
    )
    client_order = forms.CharField(label=_("client's order"), max_length=100, required=False)

    def __init__(self, *args: Any, member: Member, **options: Any) -> None:
        super().__init__(*args, **options)
        accounts = accounts_of(member).filter(is_open=True)
        self.offer_choices("account", accounts)
        if not accounts.exclude(client=None).exists():
            del self.fields["commission_agreement"], self.fields["client_order"]

    def offer_choices(self, name: str, rows: Any) -> None:
        field: Any = self.fields[name]
        field.queryset = rows

    def principal(self) -> Principal:
        entries = self.cleaned_data
        return Principal(
            entries["account"], entries.get("commission_agreement", ""), entries.get("client_order", "")
        )


class TermsForm(forms.Form):
    security = SecurityField(Security.objects.all(), label=_("Security"))
    quantity = QuantityField(label=_("Quantity"))
    coverage_pct = NumberField(
        label=_("Coverage k, %"),
        decimal_places=4,
        help_text=_("Negative for a discount: at −20 the opening price is four fifths of the market price."),
    )
    closing_date = forms.DateField(label=_("Closing date"))
    rate = NumberField(
        label=_("Rate R, %"),
        decimal_places=4,
        required=False,
        help_text=_("Give either the closing price or the rate."),
    )
    closing_price = NumberField(label=_("Closing price"), decimal_places=4, required=False)
    risk_level_pct = NumberField(label=_("Risk level, %"), decimal_places=4, initial=5)
    buyer_keeps_income = forms.BooleanField(label=_("the buyer keeps income"), required=False)
    income_days = forms.IntegerField(
        label=_("agreed working days for passing on income"), required=False, min_value=0, max_value=250
    )
    seller_votes = forms.BooleanField(label=_("the seller votes"), required=False)

    def terms(self) -> Terms:
        return Terms(**{name: self.cleaned_data[name] for name in TermsForm.base_fields})


class OfferForm(PrincipalForm, TermsForm):
    side = forms.ChoiceField(label=_("Our side"), choices=Side.choices)
    counterparty: Any = forms.ModelChoiceField(None, label=_("Counterparty"))

    field_order = ["side", "counterparty"]

    def __init__(self, *args: Any, member: Member, **options: Any) -> None:
        super().__init__(*args, member=member, **options)
        self.offer_choices("counterparty", Member.objects.filter(repo_admitted=True).exclude(pk=member.pk))
        self.offer_choices("security", tradable_securities())


class OrderForm(PrincipalForm):
    side = forms.ChoiceField(label=_("side"), choices=Order.Side.choices)
    amount = MoneyField(label=_("Amount"))
    rate = NumberField(label=_("Rate R, %"), decimal_places=4)
    security: Any = SecurityField(
        None, label=_("Security"), required=False, help_text=_("A borrower names the security that it gives.")
    )

    field_order = ["side", "amount", "rate", "security"]

    def __init__(self, *args: Any, instrument: Instrument, **options: Any) -> None:
        super().__init__(*args, **options)
        self.offer_choices("security", tradable_securities().filter(instruments=instrument))


class SeenForm(forms.Form):
    """Carries the deal's revision, so that an action is refused if the deal has changed since."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False, max_length=100)


class ReceiptForm(forms.Form):
    amount = MoneyField(label=_("Amount"))
    day = forms.DateField(label=_("Received on"), initial=clock.today)
