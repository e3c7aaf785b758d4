"""Form fields that read numbers as people type them."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core import formats
from core.db import MAX_MONEY
from core.rules.money import TIYN

_SPELLINGS = [
    re.compile(r"(?P<whole>\d+|\d{1,3}( \d{3})+)([.,](?P<part>\d+))?", re.ASCII),
    re.compile(r"(?P<whole>[1-9]\d{0,2}(,\d{3})+)(\.(?P<part>\d+))?", re.ASCII),
    re.compile(r"(?P<whole>[1-9]\d{0,2}(\.\d{3})+)(,(?P<part>\d+))?", re.ASCII),
]
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2},\d{3}")


class NumberField(forms.DecimalField):
    """Takes 1234.5, 1 234,50 and 1,234.50 in any language. Refuses 1,234, which has two readings.

    A field whose label has a per cent sign, or that has no label, takes 1,5% too.
    """

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off", "data-number": ""})
    default_error_messages = {
        "ambiguous": _("“%(typed)s” can be read in two ways. Write %(whole)s or %(fraction)s."),
    }

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_digits": 24, **options})

    def prepare_value(self, value: Any) -> Any:
        """Without the zeros with which the database pads it."""
        return f"{value.normalize():f}" if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str):
            return super().to_python(value)
        typed = " ".join(value.replace("₸", "").replace("−", "-").split())
        if not typed:
            return None
        if "%" in str(self.label) or (self.label is None and not isinstance(self, MoneyField)):
            typed = typed.removesuffix("%").rstrip() or typed
        sign, digits = (typed[0], typed[1:].lstrip()) if typed[0] in "+-" else ("", typed)
        if _THOUSANDS_OR_DECIMALS.fullmatch(digits):
            readings = {"whole": typed.replace(",", ""), "fraction": typed.replace(",", ".")}
            raise ValidationError(self.error_messages["ambiguous"], "ambiguous", {"typed": typed, **readings})
        for spelling in _SPELLINGS:
            if found := spelling.fullmatch(digits):
                return Decimal(f"{sign}{re.sub('[ ,.]', '', found['whole'])}.{found['part'] or ''}")
        raise ValidationError(self.error_messages["invalid"], "invalid")


class MoneyField(NumberField):
    """Tenge, to the tiyn. Above zero unless `min_value` says otherwise."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"decimal_places": 2, "min_value": TIYN, "max_value": MAX_MONEY, **options})

    def prepare_value(self, value: Any) -> Any:
        return formats.number(value, 2) if isinstance(value, Decimal) else value


def use_native_pickers(form: forms.BaseForm) -> None:
    """Gives date and time fields the browser's own pickers, which send ISO text in every language.

    In Russian and Kazakh, kit/reading.js turns a date's into a field that is typed day first.
    """
    pickers = (
        (forms.DateTimeInput, "datetime-local", "%Y-%m-%dT%H:%M"),
        (forms.DateInput, "date", "%Y-%m-%d"),
        (forms.TimeInput, "time", "%H:%M"),
    )
    for field in form.fields.values():
        for widget, input_type, spelling in pickers:
            if isinstance(field.widget, widget):
                field.widget.input_type, field.widget.format = input_type, spelling
