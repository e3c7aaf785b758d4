"""Amounts in words, as payment documents carry them."""

from decimal import Decimal

from django.utils.translation import get_language
from num2words import num2words

from core.rules.money import to_tiyn

# The library's code for the language, then "minus", "tenge" and "tiyn".
_WORDS = {
    "en": ("en", "minus", "tenge", "tiyn"),
    "ru": ("ru", "минус", "тенге", "тиын"),
    "kk": ("kz", "минус", "теңге", "тиын"),
}


def amount_in_words(amount: Decimal) -> str:
    """In the active language, with the tiyn in figures as banks write them: "Two million tenge 05 tiyn"."""
    code, minus, tenge, tiyn = _WORDS.get((get_language() or "en")[:2], _WORDS["en"])
    whole, part = divmod(abs(to_tiyn(Decimal(amount))), 100)
    words = num2words(whole, lang=code).replace(",", "")
    sign = f"{minus} " if amount < 0 else ""
    return f"{sign}{words} {tenge} {part:02d} {tiyn}".capitalize()
