"""One-time codes from an authenticator app (RFC 6238), and the recovery codes that stand in for it."""

import secrets
from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit
from core.compiled import compiled
from core.fetching import Together
from core.refusals import Refusal
from core.roles import SECOND_FACTOR_ROLES, has_role
from core.states import lock
from members.access import vault
from members.access.digests import digest_of
from members.access.models import Authenticator, RecoveryCode
from members.models import User

RECOVERY_CODES = 10
# No 0, 1, l or o, which are misread on paper. Sixteen of these make 80 bits.
ALPHABET = "abcdefghijkmnpqrstuvwxyz23456789"
WRONG_CODE = _("This code is wrong, or has been used. Wait for the app's next code and try again.")


def is_required(user: Any) -> bool:
    return settings.SECOND_FACTOR_REQUIRED and has_role(user, *SECOND_FACTOR_ROLES)


def device_of(user: Any) -> Authenticator | None:
    return _first_device.first(user) if user else None


@Together
def is_set_up(users: Sequence[User]) -> list[bool]:
    having = set(Authenticator.objects.filter(user__in=users, confirmed=True).values_list("user", flat=True))
    return [user.pk in having for user in users]


@transaction.atomic
def enrol(user: User, key: str, code: str) -> list[str]:
    """Makes `key` the user's secret if `code` shows that their app has it. Returns the recovery codes."""
    lock(user)
    if device_of(user):
        raise Refusal("already_enrolled", _("Two-step sign-in is already set up."))
    if not Authenticator.objects.create(user=user, name="app", key=key).verify_token(_plain(code)):
        raise Refusal("wrong_code", WRONG_CODE)
    audit.record("enrol", user, _("Two-step sign-in set up"))
    return renew_recovery_codes(user)


@transaction.atomic
def accepts(user: User, code: str) -> bool:
    """Uses up an app's code or a recovery code.

    Each wrong code doubles the wait before the next, so call this outside a transaction that may roll back.
    """
    device = _devices(user).select_for_update().first()
    if device is None:
        return False
    if RecoveryCode.objects.filter(user=user, digest=digest_of(_plain(code))).delete()[0]:
        device.throttle_reset()
        with audit.acting_as(user.username):
            audit.record("use_recovery_code", user, _("A recovery code was used"))
        return True
    return device.verify_token(_plain(code))


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    codes = [
        "-".join("".join(secrets.choice(ALPHABET) for _letter in range(4)) for _group in range(4))
        for _code in range(RECOVERY_CODES)
    ]
    user.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(RecoveryCode(user=user, digest=digest_of(_plain(c))) for c in codes)
    audit.record("renew_recovery_codes", user, _("New recovery codes made"))
    return codes


@transaction.atomic
def remove(user: User) -> None:
    """Sessions that the device opened end with it."""
    _devices(user).delete()
    user.recovery_codes.all().delete()
    audit.record("remove_second_factor", user, _("Two-step sign-in removed"))


@transaction.atomic
def reencrypt() -> tuple[int, list[str]]:
    """How many secrets are now under the present key, and the users whose secrets no key could read."""
    devices = list(Authenticator.objects.select_for_update())
    readable = [device for device in devices if device.is_readable]
    for device in readable:
        Authenticator.objects.filter(pk=device.pk).update(key=vault.encrypt(device.bin_key, device.user_id))
    return len(readable), [device.user.username for device in devices if not device.is_readable]


def _devices(user: Any) -> QuerySet[Authenticator]:
    return Authenticator.objects.filter(user=user, confirmed=True)


def _plain(code: str) -> str:
    return "".join(code.replace("-", "").split()).lower()


_first_device = compiled(lambda user: _devices(user).order_by("pk")[:1])
