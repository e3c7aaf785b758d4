"""Numbers and dates as the active language writes them."""

from datetime import date, datetime
from decimal import Decimal

from django.utils.translation import get_language

from core.clock import ALMATY

NO_BREAK_SPACE = "\u00a0"
_LOCAL_MARKS = str.maketrans({",": NO_BREAK_SPACE, ".": ","})


def _is_local() -> bool:
    return (get_language() or "en")[:2] in ("ru", "kk")


def number(value: Decimal | int, places: int | None = None) -> str:
    """Grouped in thousands. Without `places`, a Decimal keeps the decimals that it has."""
    exact = Decimal(value)
    text = f"{exact:z,f}" if places is None else f"{exact:z,.{places}f}"
    return text.translate(_LOCAL_MARKS) if _is_local() else text


def tenge(amount: Decimal) -> str:
    return f"{number(amount, 2)}{NO_BREAK_SPACE}₸"


def day(value: date) -> str:
    return f"{value:%d.%m.%Y}" if _is_local() else f"{value.day} {value:%b %Y}"


def moment(value: datetime) -> str:
    local = value.astimezone(ALMATY)
    return f"{day(local.date())}, {local:%H:%M}"
