"""A rule's number is data, with a start date and a source. Apps declare theirs in `rule_settings.py`."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from typing import Any, Generic, TypeVar, cast

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core import audit, clock
from core.compiled import compiled
from core.models import SettingValue
from core.reckoning import reckon
from core.refusals import Refusal
from core.rules.text import Text
from core.snapshot import forget, remembered

Value = TypeVar("Value", bool, int, Decimal, time, str)

_CARRIED_OVER = date(1900, 1, 1)

SETTINGS: dict[str, "Setting[Any]"] = {}


@dataclass(frozen=True)
class Setting(Generic[Value]):
    """`assumed` marks a figure that is ours, for want of the KASE document that sets it."""

    key: str
    label: StrOrPromise
    default: Value
    clause: str = ""
    assumed: bool = False
    minimum: int = 0
    maximum: int = 10**12

    def __post_init__(self) -> None:
        if SETTINGS.setdefault(self.key, self) is not self:
            raise ValueError(f"Two settings are named {self.key}")

    def on(self, day: date) -> Value:
        for valid_from, text in _stored_values().get(self.key, ()):
            if valid_from <= day:
                return self.parse(text)
        return self.default

    def current(self) -> Value:
        return self.on(clock.today())

    def parse(self, text: str) -> Value:
        text = text.strip()
        if isinstance(self.default, Decimal | int) and not isinstance(self.default, bool):
            text = _plain_number(text.removesuffix("%") if self._is_percentage() else text)
        field: forms.Field
        match self.default:
            case bool():
                text = text.lower()
                choices = [(word, word) for word in ("true", "false", "yes", "no")]
                field = forms.TypedChoiceField(choices=choices, coerce=lambda word: word in ("true", "yes"))
            case int():
                field = forms.IntegerField(min_value=self.minimum, max_value=self.maximum)
            case Decimal():
                field = forms.DecimalField(min_value=self.minimum, max_value=self.maximum, decimal_places=6)
            case time():
                field = forms.TimeField(input_formats=["%H:%M", "%H:%M:%S"])
            case _:
                field = forms.CharField(max_length=300)
        try:
            return cast(Value, field.clean(text))
        except ValidationError as error:
            raise Refusal(
                "bad_setting",
                _("“%(value)s” is not a value for “%(setting)s”, whose default is %(default)s. %(why)s"),
                value=text,
                setting=self.label,
                default=str(self.default),
                why=error.messages[0],
            ) from error

    def _is_percentage(self) -> bool:
        return self.key.endswith("pct") or "%" in str(self.label)

    @transaction.atomic
    def change(self, value: Value | str, valid_from: date, source: str = "") -> SettingValue:
        """Past days keep their figures, so that an old session is explained with the numbers it used."""
        if valid_from < clock.today():
            raise Refusal("setting_backdated", _("A setting can't be changed for a day that has passed."))
        row = SettingValue.objects.create(
            key=self.key, valid_from=valid_from, value=str(self.parse(str(value))), source=source
        )
        forget()
        audit.record("change_setting", row, _("Setting changed"), valid_from=valid_from)
        self._follow_change()
        return row

    def _follow_change(self) -> None:
        reckon(cause=Text(_("The setting “%(setting)s” has changed."), setting=self.label))


@dataclass(frozen=True)
class Detail(Setting[str]):
    """A fact about the exchange itself. It starts blank, and its first value holds for earlier days too."""

    default: str = ""
    check: Callable[[str], Any] = str
    is_identifier: bool = False

    def on(self, day: date) -> str:
        # Stored values are not checked again: an earlier release took any text.
        history = _stored_values().get(self.key, [])
        day = max(day, min(history[-1][0], clock.today())) if history else day
        return next((text for valid_from, text in history if valid_from <= day), "")

    def parse(self, text: str) -> str:
        value = "".join(text.split()).upper() if self.is_identifier else text.strip()
        try:
            return cast(str, forms.CharField(max_length=140, validators=[self.check]).clean(value))
        except ValidationError as error:
            message = _("“%(value)s” is not a value for “%(setting)s”. %(why)s")
            raise Refusal(
                "bad_setting", message, value=text, setting=self.label, why=error.messages[0]
            ) from error

    def _follow_change(self) -> None:
        """No sum or deadline depends on a detail."""

    def was_ever_given(self) -> bool:
        """By staff, that is, and not carried over from an earlier release's default."""
        return any(valid_from > _CARRIED_OVER for valid_from, _text in _stored_values().get(self.key, ()))


def _plain_number(typed: str) -> str:
    """1 234,5 as 1234.5. 1,234 has two readings, and is left to be refused."""
    text = re.sub(r"\s(?=\d{3}\b)", "", typed.strip())
    return text if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) else text.replace(",", ".")


@compiled
def _newest_values() -> QuerySet[SettingValue, tuple[str, date, str]]:
    return SettingValue.objects.order_by("-valid_from", "-pk").values_list("key", "valid_from", "value")


@remembered
def _stored_values() -> dict[str, list[tuple[date, str]]]:
    newest_first = defaultdict(list)
    for key, valid_from, value in _newest_values():
        newest_first[key].append((valid_from, value))
    return newest_first
