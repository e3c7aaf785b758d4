"""One member of staff prepares a change of key, or a revocation, and another approves it."""

from typing import TypedDict

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core.roles import Role, require_role
from core.rules.text import Input
from core.states import advance
from members import ledger
from members.approvals import services
from members.approvals.kinds import Effect, Kind
from members.approvals.models import Approval
from members.models import User
from members.seals import keys
from members.seals.credentials import Credentials
from members.seals.models import SealKey

ROLES = [Role.CLEARING]


class _Terms(TypedDict):
    key: int


@transaction.atomic
def prepare_change(
    user: User, reason: str, supplied: Credentials | None = None, *, key: str = ""
) -> Approval:
    require_role(user, *ROLES)
    ledger.lock_books()
    # A form sent twice must not make two keys.
    known = Approval.objects.filter(key=key, kind=_CHANGE.code).first()
    if known and (supplied is None or supplied.fingerprint == _key(known.terms).fingerprint):
        terms = known.terms
    else:
        terms = {"key": keys.propose(supplied).pk}
    return services.prepare(_CHANGE, user, terms, reason, key=key)


def prepare_revocation(seal_key: SealKey, user: User, reason: str, *, key: str = "") -> Approval:
    return services.prepare(_REVOCATION, user, {"key": seal_key.pk}, reason, key=key)


def _key(terms: _Terms) -> SealKey:
    return SealKey.objects.get(pk=terms["key"])


def _particulars(key: SealKey) -> list[Input]:
    return [
        (_("SHA-256 fingerprint"), key.fingerprint),
        (_("Certificate's subject"), key.subject),
        (_("Certificate expires"), key.expires_at),
        (_("Key's origin"), _("Supplied by the exchange") if key.supplied else _("Made by the portal")),
    ]


def _describe_change(terms: _Terms) -> Effect:
    key = _key(terms)
    keys.require_unrevoked(key.fingerprint)
    keys.unlock(key)
    facts = [*_particulars(key), (_("Replaces"), keys.in_use().fingerprint)]
    return Effect(_("Seal certificates with a new key"), facts)


def _describe_revocation(terms: _Terms) -> Effect:
    key = _key(terms)
    keys.require_unrevoked(key.fingerprint)
    keys.check_revocable(key)
    return Effect(_("Stop vouching for every file sealed with this key"), _particulars(key))


_CHANGE = Kind(
    "seal_key",
    _("Change of the seal key"),
    ROLES,
    _describe_change,
    lambda approval: keys.put_to_use(_key(approval.terms)),
    lambda approval: advance(_key(approval.terms), "drop"),
)
_REVOCATION = Kind(
    "seal_key_revocation",
    _("Revocation of a seal key"),
    ROLES,
    _describe_revocation,
    lambda approval: keys.revoke(_key(approval.terms)),
)
