"""The pages that the checklist leads to."""

from collections.abc import Sequence
from typing import Any, cast

from django.conf import settings
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from clearing.transfers.rule_settings import PURPOSE_CODE
from core.admin import StaffPage, admin_url, staff_page
from core.files.export import XLSX, download
from core.refusals import Refusal
from core.roles import WORKING_STAFF, Role
from core.rules.text import Text
from core.web import Block, Column, FactRow, Note, ServiceFormPage, Table
from kase_portal.golive import checklist, details, first_steps, forms, invitations
from kase_portal.golive.opening import template
from members import mail
from members.access import authority
from members.models import User


class _StepPage(StaffPage, ServiceFormPage):
    roles: Sequence[str] = WORKING_STAFF
    success_url: Any = reverse_lazy("admin:index")

    @property
    def user(self) -> User:
        return cast(User, self.request.user)


class _SetUpPage(_StepPage):
    """Shows why it is closed instead of its form."""

    def get_form(self) -> Any:
        checklist.require_setting_up(self.user)
        return super().get_form()


@staff_page("set-up/details/", "exchange_details")
class DetailsPage(_StepPage):
    title = _("The exchange's details")
    intro = _("Members pay into this account. They see the names in their own language, if you give it.")
    submit_label = _("Save")
    form_class = forms.DetailsForm

    def perform(self, form: forms.DetailsForm) -> object:
        approval = details.prepare(self.user, form.by_key(), self.key)
        return None if approval.alone else redirect(approval)


@staff_page("set-up/contract/", "first_contract")
class ContractPage(_SetUpPage):
    title = submit_label = _("List a contract")
    intro = _("Further series, and spreads between them, are added under “Market”.")
    form_class = forms.ContractForm

    def perform(self, form: forms.ContractForm) -> None:
        first_steps.list_contract(self.user, **form.cleaned_data)


@staff_page("set-up/session/", "first_session")
class FirstSessionPage(_SetUpPage):
    title = _("A first session")
    intro = _(
        "The day is cleared with the trades that have been loaded for it, and with one more if you give "
        "it here. It stays in the books, and an opening state can't be loaded after it."
    )
    submit_label = _("Clear the day")
    form_class = forms.FirstSessionForm

    def get_initial(self) -> dict[str, object]:
        return {"day": first_steps.last_closed_day()}

    def perform(self, form: forms.FirstSessionForm) -> HttpResponse:
        session = first_steps.clear_first_day(self.user, **form.cleaned_data)
        return redirect(admin_url(session))


@staff_page("set-up/mail/", "mail_set_up")
class MailPage(_StepPage):
    title = _("Mail")
    submit_label = _("Send me a test message")
    intro = _(
        "Set KASE_SMTP_HOST, with the other mail variables in the manual, and start the portal again. "
        "Without mail, members read their notices in the portal, and you pass on password links yourself."
    )

    def get_facts(self) -> list[FactRow]:
        return [
            (_("Mail server"), settings.EMAIL_HOST if settings.EMAIL_ENABLED else None),
            (_("Sent from"), settings.DEFAULT_FROM_EMAIL),
            (_("Links lead to"), settings.SITE_URL),
        ]

    def perform(self, form: BaseForm) -> Text:
        user = self.user
        invitations.require_mail()
        if not user.email:
            raise Refusal("no_address", _("Your user has no e-mail address."))
        try:
            mail.send_to(user, _("Test message"), _("The portal can send e-mail."), link="/")
        except (OSError, ValueError) as error:
            raise Refusal(
                "mail_failed", _("The mail server did not take it: %(error)s"), error=str(error)
            ) from error
        return Text(_("A test message has been sent to %(email)s."), email=user.email)


@staff_page("set-up/invitations/", "invitations")
class InvitationsPage(_StepPage):
    roles = [Role.MEMBERSHIP]
    title = submit_label = _("Send the invitations")
    intro = _("Each is sent a link for choosing a password. Without mail, open a user to get the link.")
    success_message = _("The invitations are being sent.")

    def get_blocks(self) -> list[Block]:
        columns = [
            Column(_("User name"), "username", link=admin_url),
            Column(_("E-mail"), "email"),
        ]
        return [Table(columns, invitations.uninvited(), empty=_("Everyone has been invited."))]

    def perform(self, form: BaseForm) -> None:
        invitations.send_all()


@staff_page("set-up/go-live/", "go_live")
class GoLivePage(_SetUpPage):
    title = submit_label = _("Go live")
    intro = _("From then on every guard applies: second persons, and notice to members. It can't be undone.")
    form_class = forms.GoLiveForm
    success_message = _("The portal is live.")

    def get_facts(self) -> list[FactRow]:
        return [
            (role.label, ", ".join(user.username for user in users))
            for role, users in checklist.holders().items()
        ]

    def get_blocks(self) -> list[Block]:
        notes: list[Block] = [Note(obstacle, "bad") for obstacle in checklist.obstacles()]
        staff = {
            user.username
            for users in checklist.holders().values()
            for user in users
            if authority.is_invited(user)
        }
        if staff:
            message = _(
                "These have not chosen a password yet, and can approve nothing until they do: %(names)s."
            )
            notes.append(Note(Text(message, names=", ".join(sorted(staff))), "warn"))
        if not PURPOSE_CODE.current():
            notes.append(Note(_("The payment purpose code (KNP) is not set"), "warn"))
        if not settings.EMAIL_ENABLED:
            notes.append(
                Note(_("No mail server is set, so members will not be sent their margin calls."), "warn")
            )
        return notes

    def perform(self, form: forms.GoLiveForm) -> None:
        checklist.go_live(self.user)


@staff_page("set-up/opening-template.xlsx", "opening_template")
class TemplateDownload(StaffPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return download(template.template(), template.FILE_NAME, XLSX)
