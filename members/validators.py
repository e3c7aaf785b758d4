from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _

from members.rules.identifiers import is_valid_bin

validate_code = RegexValidator(
    r"\A[A-Z0-9][A-Z0-9_.\-]*\Z", _("Use capital Latin letters, digits, dots, hyphens and underscores.")
)


def validate_bin(number: str) -> None:
    if not is_valid_bin(number):
        raise ValidationError(_("This is not a valid BIN or IIN: check its 12 digits."), code="bad_bin")
