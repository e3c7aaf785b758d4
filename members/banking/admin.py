from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.admin import service_action
from core.rules.text import Text
from core.web import Block, Button, Note
from core.web.outcomes import form_key
from members.approvals.wording import once_live
from members.banking import accounts, approvals
from members.banking.models import BankAccount, StandingOrder
from members.paperwork.admin import PaperAdmin, RefusableAdmin, summary
from members.signed_in import SignedInRequest


class CheckForm(forms.Form):
    how_checked = forms.CharField(
        label=_("How the details were checked"),
        max_length=200,
        help_text=_("For example, by calling the firm on a number that the exchange already had."),
    )


@admin.register(BankAccount)
class BankAccountAdmin(RefusableAdmin):
    write_roles = approvals.BANK_DETAILS.roles
    list_display = ["request_number", "member", "iban", "bank_name", "bik", "signed_at", "state"]
    search_fields = [*RefusableAdmin.search_fields, "iban"]

    def get_notes(self, obj: BankAccount) -> list[Block]:
        if not obj.allows("verify"):
            return []
        message = _("Once verified, these details replace %(account)s.")
        notes: list[Block] = [
            Note(Text(message, account=old.label), "warn") for old in accounts.replaced_by(obj)
        ]
        if approvals.pending_for(obj):
            notes.append(Note(_("The details are checked, and wait for a second member of staff.")))
        return notes

    def get_buttons(self, request: HttpRequest, obj: BankAccount | None) -> list[Button]:
        approval = approvals.pending_for(obj) if obj else None
        link = [Button(_("Open the approval"), approval.get_absolute_url())] if approval else []
        return [*link, *super().get_buttons(request, obj)]

    @service_action(
        _("Pass on for approval"),
        form=CheckForm,
        available=lambda account: account.allows("verify") and not approvals.pending_for(account),
        summary=summary,
        intro=once_live(_("Nothing is paid to this account until a colleague approves it.")),
    )
    def propose(self, request: SignedInRequest, obj: BankAccount, how_checked: str) -> None:
        approvals.propose(obj, request.user, how_checked, key=form_key(request))


@admin.register(StandingOrder)
class StandingOrderAdmin(PaperAdmin):
    list_display = ["request_number", "member", "valid_from", "signed_at", "state"]
