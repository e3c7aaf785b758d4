"""Admits a firm in one form, and invites its administrator in the next."""

from typing import Any

from django import forms
from django.contrib import admin
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from clearing.admission import applications, direct
from clearing.admission.rule_settings import FIRST_MARGIN
from clearing.models import ContractType
from core import clock, stage
from core.admin import StaffPage, admin_url, staff_page
from core.models import Decision
from core.roles import Role
from core.validation import save_valid
from core.web import Button, FactRow, MoneyField, ServiceFormPage
from members.access.forms import InviteForm
from members.banking.forms import IdentifierField
from members.models import Member, User
from members.pages.hooks import member_buttons
from members.validators import validate_bin, validate_code


class _DirectAdmissionForm(forms.Form):
    name = forms.CharField(label=_("Full name of the firm"), max_length=200)
    code = IdentifierField(label=_("Trading code"), max_length=20, validators=[validate_code])
    kind = forms.ChoiceField(label=_("Kind of firm"), choices=Member.Kind.choices)
    bin = IdentifierField(label=_("BIN"), validators=[validate_bin])
    email = forms.EmailField(label=_("E-mail of the firm's administrator"), max_length=254)
    head_name = forms.CharField(label=_("Head of the firm"), max_length=100, required=False)
    accountant_name = forms.CharField(label=_("Chief accountant"), max_length=100, required=False)
    contract_types = forms.ModelMultipleChoiceField(
        ContractType.objects.all(), label=_("Contract types"), widget=forms.CheckboxSelectMultiple
    )
    decided_on = forms.DateField(label=_("Date of the Board's decision"))
    minute_number = forms.CharField(label=_("Number of the Board's minute"), max_length=40)
    first_margin = MoneyField(
        label=_("First margin"), min_value=0, help_text=_("To be paid before trading opens.")
    )
    has_paid = forms.BooleanField(
        label=_("The first margin and the contributions have reached the bank"),
        required=False,
        help_text=_("They are credited now, and the firm can trade."),
    )

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        if not stage.acts_alone(user):
            del self.fields["has_paid"]


@staff_page("members/member/admit/", "admit_firm")
class AdmitFirm(StaffPage, ServiceFormPage):
    """`?firm=CODE` fills in a firm that is on the books."""

    roles = [Role.MEMBERSHIP]
    title = submit_label = _("Admit a firm")
    intro = _("For a firm whose signed application the Board has granted.")
    form_class = _DirectAdmissionForm
    cancel_url = reverse_lazy("admin:members_member_changelist")

    def get_form_kwargs(self) -> dict[str, object]:
        return {"user": self.request.user}

    def get_initial(self) -> dict[str, object]:
        code = "".join(filter(str.isprintable, self.request.GET.get("firm", "")))
        firm = Member.objects.filter(code=code).values("code", "name", "kind", "bin").first()
        return {
            "contract_types": ContractType.objects.all(),
            "decided_on": clock.today(),
            "first_margin": FIRST_MARGIN.current(),
            **(firm or {}),
        }

    def perform(self, form: _DirectAdmissionForm) -> object:
        user: Any = self.request.user
        entries = dict(form.cleaned_data)
        has_paid = entries.pop("has_paid", False)
        minute = {name: entries.pop(name) for name in ("decided_on", "minute_number")}
        decision = Decision.objects.filter(body=Decision.Body.BOARD, **minute).first() or save_valid(
            Decision(body=Decision.Body.BOARD, subject=str(_("Admission of members")), **minute)
        )
        application = direct.admit(user, decision, key=self.key, **entries)
        if has_paid:
            direct.credit_first_payments(user, application)
        member = application.applicant
        return redirect(admin_url(member) if member.users.exists() else invitation_url(member))


@staff_page("members/member/<int:pk>/invite/", "invite_administrator")
class InviteAdministrator(StaffPage, ServiceFormPage):
    roles = [Role.MEMBERSHIP]
    title = submit_label = _("Invite the administrator")
    intro = _("The administrator then invites the firm's other users. This can also be done later.")
    form_class = InviteForm

    def get_object(self) -> Member:
        return get_object_or_404(Member, pk=self.kwargs["pk"])

    def get_initial(self) -> dict[str, object]:
        return {"username": "admin", "email": direct.contact_of(self.object), "roles": [Role.MEMBER_ADMIN]}

    def get_facts(self) -> list[FactRow]:
        member = self.object
        return [
            (_("Member"), member.name),
            (_("Trading code"), member.code),
            (_("Status"), member.get_status_display()),
        ]

    def get_success_url(self, result: Any) -> str:
        return admin_url(self.object)

    def perform(self, form: InviteForm) -> object:
        users: Any = admin.site.get_model_admin(User)
        return users.invite(self.request, member=self.object, **form.cleaned_data)


def invitation_url(member: Member) -> str:
    return reverse("admin:invite_administrator", args=[member.pk])


@member_buttons.add
def _next_steps(member: Member) -> list[Button]:
    buttons = []
    if member.status in applications.NOT_ADMITTED:
        url = f"{reverse('admin:admit_firm')}?firm={member.code}"
        buttons.append(Button(_("Admit to futures"), url, "how_to_reg", primary=True, roles=AdmitFirm.roles))
    if not member.users.exists():
        buttons.append(
            Button(InviteAdministrator.title, invitation_url(member), "person_add", roles=AdmitFirm.roles)
        )
    return buttons
