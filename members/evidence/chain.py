"""Writers only leave fingerprints, and share no lock. One worker at a time chains the committed ones."""

import re
from datetime import date

from django.conf import settings
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import alerts
from core.refusals import Refusal
from core.roles import Role
from core.rules.text import Text
from core.states import at_one_moment
from core.verification import query
from members import mail
from members.evidence import verification
from members.evidence.models import DayHash, Fingerprint
from members.models import User

_BATCH = 20_000
_NO_AUDITOR = "evidence:no-auditor"


def extend() -> None:
    with connection.cursor() as cursor:
        while cursor.execute("SELECT evidence_extend(%s)", [_BATCH]).fetchone()[0] == _BATCH:
            pass


def _auditors() -> QuerySet[User]:
    return User.objects.filter(roles__contains=[Role.AUDITOR], is_active=True)


@transaction.atomic
def close_day(day: date) -> DayHash | None:
    """Sends the chain's last hash to the auditors. It proves something only once it is kept elsewhere."""
    readers = list(_auditors())
    if not readers:
        if DayHash.objects.exists():
            alerts.raise_alert(_NO_AUDITOR, _("No auditor is left, so the daily hash goes to nobody."))
        return None
    alerts.clear_alert(_NO_AUDITOR)
    if DayHash.objects.filter(day=day).exists():
        return None
    extend()
    [(position, last)] = query("SELECT position, encode(hash, 'hex') FROM evidence_head")
    if last is None:
        return None
    body = _(
        "At the end of %(day)s the chain of the audit trail and the journal held %(count)s records. "
        "Its last hash was:\n\n%(hash)s\n\nKeep this message outside the portal. To show that none of those "
        "records has changed since, enter the hash under “Daily hashes”, or run “kase-portal check_hash”."
    )
    for auditor in readers:
        subject = Text(_("The hash of the books for %(day)s"), day=day)
        mail.queue(auditor, subject, Text(body, day=day, count=position, hash=last))
    sent_to = ", ".join(auditor.email for auditor in readers if auditor.email and settings.EMAIL_ENABLED)
    return DayHash.objects.create(day=day, position=position, hash=last, sent_to=sent_to)


def confirm(kept_hash: str) -> Text:
    """Refuses unless the rows, as they are now, lead to a hash that someone kept."""
    digits = "".join(kept_hash.split())
    if not re.fullmatch("[0-9a-fA-F]{64}", digits):
        raise Refusal("bad_hash", _("A hash is 64 characters: digits, and the letters a to f."))
    with at_one_moment():
        found = Fingerprint.objects.filter(hash=bytes.fromhex(digits)).first()
        if found is None:
            message = _(
                "The chain has no such hash. If it is copied rightly, then records were changed or removed, "
                "or an older backup was restored."
            )
            raise Refusal("unknown_hash", message)
        for check in (verification.rows_are_as_written, verification.chain_is_whole):
            for difference in check(date.min):
                raise Refusal("broken_chain", _("The records have changed. %(first)s"), first=difference)
    return Text(_("The hash is right. Records that it proves unchanged: %(count)s."), count=found.position)
