"""What gets sealed. A seal names its document, and the app that issued it says whether it still stands."""

from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256
from urllib.parse import quote, unquote

from django.db import models
from django.utils.translation import gettext_lazy as _


class Verdict(models.TextChoices):
    GENUINE = "genuine", _("This certificate is ours. It is unchanged, and has not been replaced.")
    REPLACED = (
        "replaced",
        _("This certificate is ours and unchanged, but it has been replaced. Ask for the current one."),
    )
    UNRECORDED = (
        "unrecorded",
        _("This file bears our seal and is unchanged, but our records lack it. Write to the exchange."),
    )
    REVOKED = (
        "revoked",
        _("This file was sealed with a key that we have revoked, so it proves nothing. Ask for a new copy."),
    )
    CHANGED = "changed", _("This file has been changed since it was sealed. Do not rely on it.")
    NOT_OURS = "not_ours", _("This file is not ours: it does not bear our seal.")


@dataclass(frozen=True)
class Reference:
    """`edition` tells this document from any other that has, or will have, the same number."""

    kind: str
    number: str
    edition: str

    def __str__(self) -> str:
        return " ".join(quote(part, safe="") for part in (self.kind, self.number, self.edition))

    @classmethod
    def parse(cls, written: str) -> "Reference | None":
        parts = written.split(" ")
        return cls(*map(unquote, parts)) if len(parts) == 3 else None


def digest_of(*particulars: object) -> str:
    """For an edition. The particulars must be written the same way by every later release."""
    return sha256("\n".join(map(str, particulars)).encode()).hexdigest()[:20]


# By `Reference.kind`: gives GENUINE, REPLACED or UNRECORDED. Add to it from an app's `extensions.py`.
STANDING: dict[str, Callable[[Reference], Verdict]] = {}
