"""The demo's invented firms, and the sign-ins that it prints."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from django.contrib.auth.hashers import make_password

from core import audit
from members.models import Member, User
from members.rules.identifiers import bin_check_digit

PASSWORD = "kase-demo"
# Whether this firm meets its margin call is left to the visitor.
VISITORS_FIRM = "ALFA"


@dataclass(frozen=True)
class Firm:
    code: str
    name: str
    kind: str
    margin: Decimal
    clients: int = 0


FIRMS = [
    Firm("ALFA", "Alfa Steppe Bank", Member.Kind.BANK, Decimal(90_000_000), clients=4),
    Firm("BETA", "Beta Caspian Bank", Member.Kind.BANK, Decimal(140_000_000), clients=2),
    Firm("DLTA", "Delta Ili Securities", Member.Kind.NON_BANK, Decimal(60_000_000), clients=6),
    Firm("GAMA", "Gamma Tien Shan Bank", Member.Kind.BANK, Decimal(110_000_000)),
    Firm("SGMA", "Sigma Irtysh Capital", Member.Kind.NON_BANK, Decimal(70_000_000), clients=3),
]


def invented_bin(serial: int) -> str:
    """Passes the check digit, with a month (13) that no real BIN has."""
    candidates = (f"99134{serial:03}{tail:03}" for tail in range(1000))
    stem = next(stem for stem in candidates if bin_check_digit(stem) is not None)
    return f"{stem}{bin_check_digit(stem)}"


def member(code: str) -> Member:
    return Member.objects.get(code=code)


def add_user(username: str, *roles: str, firm: Member | None = None, superuser: bool = False) -> User:
    return User.objects.create(
        username=username,
        email=f"{username}@example.com",
        password=_password_hash(),
        member=firm,
        roles=list(roles),
        is_superuser=superuser,
    )


@contextmanager
def playing(username: str) -> Iterator[User]:
    """Acts as this user, so that the audit trail names them."""
    with audit.acting_as(username):
        yield User.objects.get(username=username)


@cache
def _password_hash() -> str:
    return make_password(PASSWORD)
