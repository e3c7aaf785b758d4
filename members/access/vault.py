"""Encrypts secrets that the portal must be able to read again, under a key that is not in the database."""

from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESSIV
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from django.conf import settings

from members import hooks

PREFIX = "v1:"


def encrypt(secret: bytes, user_id: int) -> str:
    """Bound to the user, so useless in another row. Having no nonce, it fits django-otp's column."""
    return PREFIX + b64encode(_cipher(settings.SECRET_KEY).encrypt(secret, [b"%d" % user_id])).decode()


def decrypt(stored: str, user_id: int) -> bytes | None:
    """None if no key that this installation has can read it."""
    for key in _keys():
        with suppress(InvalidTag, ValueError):
            return _cipher(key).decrypt(b64decode(stored.removeprefix(PREFIX)), [b"%d" % user_id])
    return None


def _keys() -> Iterator[str]:
    yield settings.SECRET_KEY
    yield from settings.SECRET_KEY_FALLBACKS
    for keys in hooks.other_secret_keys():
        yield from keys


@cache
def _cipher(secret_key: str) -> AESSIV:
    return AESSIV(HKDF(SHA256(), 64, None, b"kase-portal stored secrets").derive(secret_key.encode()))
