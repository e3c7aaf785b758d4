"""The identifiers on the form of CR appendix 4."""

import re
import unicodedata

from stdnum import bic, iban

# Typed on a Russian or Kazakh keyboard, these look the same as the Latin letters that are meant.
_LOOKALIKES = str.maketrans("АВСЕНІКМОРТХ", "ABCEHIKMOPTX")


def compact(identifier: str) -> str:
    """In Latin capitals, without the spaces and hyphens with which documents print it."""
    plain = unicodedata.normalize("NFKC", identifier).upper().translate(_LOOKALIKES)
    return re.sub(r"[\s\-\u200b\ufeff]", "", plain)


def is_valid_iban(number: str) -> bool:
    """Kazakhstan's: 20 characters, with the check digits of ISO 13616."""
    return bool(re.fullmatch("KZ[0-9]{5}[0-9A-Z]{13}", number)) and iban.is_valid(number)


def is_valid_bik(code: str) -> bool:
    """A BIK is the bank's BIC (ISO 9362), whose country is KZ."""
    return bool(re.fullmatch("[A-Z]{4}KZ[0-9A-Z]{2}([0-9A-Z]{3})?", code)) and bic.is_valid(code)


def is_valid_kbe(code: str) -> bool:
    """The beneficiary's residency (1 or 2), then its sector of the economy (1 to 9)."""
    return bool(re.fullmatch("[12][1-9]", code))


def is_valid_rnn(number: str) -> bool:
    """The taxpayer's number that the BIN has replaced. Only its length is checked."""
    return bool(re.fullmatch("[0-9]{12}", number))
