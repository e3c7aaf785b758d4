from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.admission import applications, leaving
from clearing.admission.models import Application
from clearing.transfers.models import Destination
from core.admin.fields import BoardForm, CouncilForm
from core.web import MoneyField
from members.banking.forms import IdentifierField
from members.models import Member
from members.validators import validate_code


class AdmitForm(BoardForm):
    code = IdentifierField(label=_("Trading code"), max_length=20, validators=[validate_code])
    first_margin = MoneyField(
        label=_("First margin"), min_value=0, help_text=_("To be paid before trading opens.")
    )

    def __init__(self, *args: Any, application: Application, **options: Any) -> None:
        super().__init__(*args, **options)
        if firm := applications.known_firm(application):
            del self.fields["code"]
            if firm.status not in applications.NOT_ADMITTED:
                del self.fields["first_margin"]


class RemovalForm(CouncilForm):
    member = forms.ModelChoiceField(
        Member.objects.filter(status__in=leaving.MAY_BE_DECIDED), label=_("Member")
    )
    destination = forms.ChoiceField(label=_("Pay the refunds to"), choices=Destination.choices)
    field_order = ["member"]
