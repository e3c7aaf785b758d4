"""The key in use, and how it is changed. Published certificates stay, so old seals can still be checked."""

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import alerts, audit, clock, stage
from core.refusals import Refusal
from core.rules.text import Text, Words
from core.states import advance, lock_name
from members import notices
from members.access import vault
from members.models import Member
from members.seals import credentials
from members.seals.credentials import Credentials
from members.seals.models import SealKey

UNREADABLE_ALERT = "seals:unreadable"
_LOCK = "seal keys"
# The vault binds each secret to a user's id, and no user has this one.
_NO_USER = 0


class KeyUnreadable(Refusal):
    def __init__(self) -> None:
        message = _(
            "The seal key can't be decrypted, so new certificates go out unsealed. "
            "Bring back the installation's secret key, or change the seal key."
        )
        super().__init__("seal_key_unreadable", message)


def in_use() -> SealKey:
    """Makes the first key if there is none."""
    current = SealKey.objects.filter(state=SealKey.State.IN_USE)
    if key := current.first():
        return key
    with transaction.atomic():
        lock_name(_LOCK)
        return current.first() or _store(None, state=SealKey.State.IN_USE, used_from=clock.now())


def published() -> QuerySet[SealKey]:
    return SealKey.objects.filter(state__in=SealKey.PUBLISHED)


def unlock(key: SealKey) -> Credentials:
    if (secret := vault.decrypt(key.encrypted_secret, _NO_USER)) is None:
        raise KeyUnreadable
    return Credentials.from_pem(secret, key.certificates)


def is_unreadable() -> bool:
    """Of the key in use, as after a backup is restored without the secret key."""
    stored = SealKey.objects.filter(state=SealKey.State.IN_USE).values_list("encrypted_secret", flat=True)
    return any(vault.decrypt(secret, _NO_USER) is None for secret in stored)


@transaction.atomic
def reencrypt() -> None:
    """Puts every secret that can be read under the present secret key."""
    lock_name(_LOCK)
    for key in SealKey.objects.exclude(encrypted_secret=""):
        if secret := vault.decrypt(key.encrypted_secret, _NO_USER):
            SealKey.objects.filter(pk=key.pk).update(encrypted_secret=vault.encrypt(secret, _NO_USER))


def propose(supplied: Credentials | None = None) -> SealKey:
    """Stores the exchange's key, or a new one of the portal's making, without using it yet."""
    if supplied:
        require_unrevoked(supplied.fingerprint)
    return _store(supplied)


def require_unrevoked(fingerprint: str) -> None:
    if SealKey.objects.filter(fingerprint=fingerprint, state=SealKey.State.REVOKED).exists():
        raise Refusal("key_revoked", _("This key has been revoked, and can't be used again."))


@transaction.atomic
def put_to_use(key: SealKey) -> SealKey:
    lock_name(_LOCK)
    require_unrevoked(key.fingerprint)
    for former in SealKey.objects.filter(state=SealKey.State.IN_USE):
        advance(former, "retire")
    key = advance(key, "put_to_use")
    alerts.clear_alert(UNREADABLE_ALERT)
    body = _("Certificates are now sealed with the key whose SHA-256 fingerprint is %(fingerprint)s.")
    _tell_members(_("The exchange has a new seal key"), Text(body, fingerprint=key.fingerprint))
    return key


@transaction.atomic
def supply_alone(supplied: Credentials) -> None:
    """With no second person: at set-up, or to bring back the very key that is in use."""
    lock_name(_LOCK)
    key = in_use()
    if key.fingerprint == supplied.fingerprint:
        key.encrypted_secret = vault.encrypt(supplied.secret(), _NO_USER)
        key.save(update_fields=["encrypted_secret"])
        audit.record("restore", key, _("The key was brought back from its backup"))
        alerts.clear_alert(UNREADABLE_ALERT)
    elif stage.is_live():
        message = _("The portal is live, so two members of staff must change the key, under “Seal keys”.")
        raise Refusal("four_eyes", message)
    else:
        put_to_use(propose(supplied))


def note_export(key: SealKey) -> None:
    audit.record("export", key, _("The key was copied to a file"))


def check_revocable(key: SealKey) -> None:
    if in_use().fingerprint == key.fingerprint:
        raise Refusal("key_in_use", _("This key is in use. Change the key first, then revoke this one."))


@transaction.atomic
def revoke(key: SealKey) -> None:
    """For a key that has leaked: no seal made with it is vouched for any more."""
    lock_name(_LOCK)
    check_revocable(key)
    # The same key may have been in use more than once.
    for spell in SealKey.objects.filter(fingerprint=key.fingerprint, state=SealKey.State.RETIRED):
        advance(spell, "revoke")
    body = _(
        "Seals made with the key whose SHA-256 fingerprint is %(fingerprint)s can no longer be relied on. "
        "Download again the certificates that you keep: they come with a new seal."
    )
    _tell_members(_("A seal key has been revoked"), Text(body, fingerprint=key.fingerprint))


def _store(supplied: Credentials | None, **fields: object) -> SealKey:
    held = supplied or credentials.make("Clearing house seal")
    return SealKey.objects.create(
        fingerprint=held.fingerprint,
        subject=held.chain[0].subject.rfc4514_string(),
        expires_at=held.chain[0].not_valid_after_utc,
        supplied=supplied is not None,
        certificates=held.certificates(),
        encrypted_secret=vault.encrypt(held.secret(), _NO_USER),
        **fields,
    )


def _tell_members(subject: Words, body: Text) -> None:
    members = Member.objects.exclude(status__in=[Member.Status.LEFT, Member.Status.EXPELLED])
    notices.notify_all(members, "seal_key", subject, body, link=reverse("seals:check"))
