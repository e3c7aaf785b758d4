from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.admin import ReadOnlyAdmin, service_action
from core.roles import STAFF_ROLES
from core.rules.text import Text
from members.evidence import chain
from members.evidence.models import DayHash


class _HashForm(forms.Form):
    kept_hash = forms.CharField(
        label=_("Hash"), max_length=200, help_text=_("Copy it from the e-mail, not from this portal.")
    )


@admin.register(DayHash)
class DayHashAdmin(ReadOnlyAdmin):
    list_display = fields = ["day", "position", "hash", "sent_to"]
    search_fields = ["hash"]

    @service_action(
        _("Check a hash"),
        form=_HashForm,
        row=False,
        roles=STAFF_ROLES,
        intro=_("Every hash is worked out again from the audit trail and the journal as they are now."),
    )
    def check_hash(self, request: HttpRequest, kept_hash: str) -> Text:
        return chain.confirm(kept_hash)
