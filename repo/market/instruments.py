"""The automatic market's instruments, whose terms the Board sets (RR 10)."""

import re

from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from repo.rule_settings import AUTOMATIC_TERMS


def standard_terms() -> list[int]:
    return [int(term) for term in re.findall("[0-9]+", AUTOMATIC_TERMS.current())]


def require_standard_term(term: int) -> None:
    if term not in standard_terms():
        message = _("The standard terms are %(terms)s days.")
        raise Refusal("odd_term", message, "RR 10", terms=AUTOMATIC_TERMS.current())
