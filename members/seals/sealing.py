"""Seals a certificate's PDF."""

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import alerts
from core.files import pdf
from core.rules.text import Text
from members.seals import keys, signatures
from members.seals.kinds import Reference
from members.seals.models import SealKey


def how_to_check() -> pdf.Paragraph:
    """The last lines of a certificate."""
    words = _("The exchange seals this file electronically. Check the seal at %(address)s")
    return pdf.Paragraph(Text(words, address=settings.SITE_URL + reverse("seals:check")), "small")


def sealed(content: bytes, reference: Reference) -> bytes:
    """A PDF of the portal's own making, with a seal that we vouch for. One that has it is returned as it is.

    If the key can't be read, staff are alerted and the file goes unsealed: a margin call can't wait for it.
    """
    for former in keys.published():
        if signatures.mentions(content, former.certificates):
            if former.state in SealKey.TRUSTED:
                return content
            content = signatures.without_signature(content)
    try:
        credentials = keys.unlock(keys.in_use())
    except keys.KeyUnreadable as refusal:
        alerts.raise_alert(keys.UNREADABLE_ALERT, refusal.text, reverse("admin:seals_sealkey_changelist"))
        return content
    alerts.clear_alert(keys.UNREADABLE_ALERT)
    return signatures.sign(content, credentials, str(reference))
