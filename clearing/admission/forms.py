from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.admission import applications
from clearing.admission.models import Application, ClientLine
from clearing.models import ContractType
from clearing.transfers.models import Destination
from core import clock, formats
from core.files.source import ENCODINGS
from members.banking.forms import IdentifierField
from members.models import Client, Member
from members.validators import validate_bin

OFFICERS = ["head_position", "head_name", "accountant_name"]


class TypesField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, contract_type: Any) -> str:
        contribution = formats.tenge(contract_type.terms_on(clock.today()).guarantee)
        name = contract_type.name or contract_type.code
        return _("%(name)s: contribution %(amount)s") % {"name": name, "amount": contribution}


class ApplicationForm(forms.Form):
    contract_types = TypesField(
        ContractType.objects.order_by("code").prefetch_related("terms"), label=_("Contract types")
    )

    def __init__(self, *args: Any, member: Member | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields.update(forms.fields_for_model(Application, OFFICERS))
        if member:
            offered = applications.types_to_ask_for(member).prefetch_related("terms")
            self.fields["contract_types"].queryset = offered  # type: ignore[attr-defined]


class PublicApplicationForm(ApplicationForm):
    name = forms.CharField(
        label=_("Full name of the firm"),
        max_length=200,
        help_text=_("As in its certificate of state registration."),
    )
    kind = forms.ChoiceField(label=_("Kind of firm"), choices=Member.Kind.choices)
    bin = IdentifierField(label=_("BIN"), validators=[validate_bin])
    email = forms.EmailField(
        label=_("Contact e-mail"),
        max_length=254,
        help_text=_("If you are admitted, your first sign-in goes here."),
    )
    undertakes = forms.BooleanField(label=_("We give the undertakings above."))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.order_fields(["name", "kind", "bin", "contract_types", *OFFICERS, "email", "undertakes"])

    def particulars(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "undertakes"}


class LeavingForm(forms.Form):
    destination = forms.ChoiceField(
        label=_("Pay the refunds to"),
        choices=Destination.choices,
        initial=Destination.BANK,
        widget=forms.RadioSelect,
    )


class ClientForm(forms.Form):
    name = forms.CharField(
        label=_("Name"), max_length=200, required=False, help_text=_("For your own reference.")
    )
    person = forms.ChoiceField(label=_("Legal status"), choices=Client.Person.choices)
    legal_form = forms.ChoiceField(
        label=_("Legal form"),
        choices=[("", "—"), *Client.LegalForm.choices],
        required=False,
        help_text=_("Needed for a legal person."),
    )
    activity = forms.ChoiceField(
        label=_("Activity"),
        choices=[("", "—"), *Client.Activity.choices],
        required=False,
        help_text=_("Needed for a legal person."),
    )
    is_resident = forms.TypedChoiceField(
        label=_("Residency"),
        choices=[("yes", _("Resident")), ("no", _("Non-resident"))],
        coerce=lambda word: word == "yes",
    )
    code = forms.CharField(
        label=_("Code"),
        max_length=20,
        required=False,
        help_text=_("Leave it empty to be given the next free one."),
    )

    def entry(self) -> dict[str, Any]:
        return {
            **self.cleaned_data,
            "code": self.cleaned_data["code"].upper(),
            "action": ClientLine.Action.REGISTER,
        }


class ClientFileForm(forms.Form):
    file = forms.FileField(
        label=_("File"), help_text=_("CSV or XLSX, with a header in any of the three languages.")
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"), choices=[("", _("Tell from the file")), *ENCODINGS], required=False
    )
    sheet = forms.CharField(label=_("Sheet"), max_length=60, required=False)
