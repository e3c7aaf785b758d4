from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.models import Series
from core.admin.fields import BoardForm, CouncilForm
from core.web import MoneyField, NumberField
from members.models import Member

LIVE_SERIES = Series.objects.filter(state=Series.State.LIVE)


class ExpulsionForm(CouncilForm):
    from_repo = forms.BooleanField(label=_("Also end its admission to repo"), initial=True, required=False)


class HaltForm(BoardForm):
    series = forms.ModelChoiceField(
        LIVE_SERIES, label=_("Series"), required=False, empty_label=_("All series")
    )
    starts_at = forms.DateTimeField(label=_("From"), required=False, help_text=_("Leave empty to start now."))
    ends_at = forms.DateTimeField(
        label=_("Until"), required=False, help_text=_("Leave empty for further notice.")
    )
    reason = forms.CharField(
        label=_("Reason"), max_length=300, help_text=_("This is public, so name no member.")
    )


class EarlyEndForm(CouncilForm):
    series = forms.ModelChoiceField(LIVE_SERIES, label=_("Series"))
    day = forms.DateField(label=_("Final session"), help_text=_("That session waits for the final price."))


class ContributionForm(CouncilForm):
    amount = MoneyField(label=_("Amount"))


class ExchangePenaltyForm(forms.Form):
    member = forms.ModelChoiceField(Member.objects.exclude(status=Member.Status.APPLICANT), label=_("Member"))
    series = forms.ModelChoiceField(Series.objects.all(), label=_("Series"))
    breach_on = forms.DateField(label=_("Day of the breach"))
    claimed = MoneyField(label=_("Penalty claimed"))
    fees = MoneyField(
        label=_("Fees received for the series"), help_text=_("From the day of the breach until today.")
    )
    reason = forms.CharField(label=_("Reason"), max_length=300)


class SplitForm(forms.Form):
    """A few pairs of fields. A part can be split again, so they are always enough."""

    PARTS = 4

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for number in range(1, self.PARTS + 1):
            self.fields[f"quantity_{number}"] = forms.IntegerField(
                label=_("Part %(number)s: quantity") % {"number": number}, min_value=1, required=number == 1
            )
            self.fields[f"price_{number}"] = NumberField(
                label=_("Part %(number)s: price") % {"number": number}, required=number == 1
            )

    def clean(self) -> dict[str, list[tuple[int, Decimal]]]:
        parts = []
        for number in range(1, self.PARTS + 1):
            quantity, price = (self.cleaned_data.get(f"{name}_{number}") for name in ("quantity", "price"))
            if quantity is not None and price is not None:
                parts.append((quantity, price))
            elif (quantity, price) != (None, None) and not self.errors:
                raise forms.ValidationError(_("Each part needs both a quantity and a price."))
        return {"parts": parts}
