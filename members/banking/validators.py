from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from members.banking.rules import details


def validate_iban(number: str) -> None:
    if not details.is_valid_iban(number):
        message = _("This is not a valid Kazakhstan IBAN: check its 20 characters, which begin with KZ.")
        raise ValidationError(message, code="bad_iban")


def validate_bik(code: str) -> None:
    if not details.is_valid_bik(code):
        message = _("A BIK has 8 or 11 characters, with KZ in the fifth and sixth places, as in TESTKZKA.")
        raise ValidationError(message, code="bad_bik")


def validate_kbe(code: str) -> None:
    if not details.is_valid_kbe(code):
        message = _(
            "A KBe has two digits: 1 for a resident or 2 for a non-resident, then the sector, 1 to 9."
        )
        raise ValidationError(message, code="bad_kbe")


def validate_rnn(number: str) -> None:
    if not details.is_valid_rnn(number):
        raise ValidationError(_("An RNN has 12 digits."), code="bad_rnn")
