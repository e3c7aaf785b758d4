"""What staff's forms say about the second person, whom an administrator needs only in a live portal."""

from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core import stage
from core.rules.text import Words
from members.approvals.models import Approval


def _with_set_up_note(words: Words) -> str:
    note = _("Until the portal is live, an administrator's change is made at once instead.")
    return str(words) if stage.is_live() else f"{words} {note}"


# Wraps a form's words about waiting for approval.
once_live = lazy(_with_set_up_note, str)


def outcome_of(approval: Approval) -> StrOrPromise:
    if approval.alone:
        return _("The change has been made.")
    return _("Prepared. A colleague must now approve it.")
