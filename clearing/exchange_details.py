"""The exchange's own name and account, which members pay into (CR appendix 1)."""

from datetime import date

from django.utils.translation import get_language

from clearing.rule_settings import IN_OTHER_LANGUAGES, PAYMENT_DETAILS
from core.dated_settings import Setting
from core.files.letterhead import Letterhead


def are_set(day: date) -> bool:
    return all(setting.on(day) for setting in PAYMENT_DETAILS)


def to_pay_into(day: date) -> dict[Setting[str], str]:
    """In the reader's language. All are blank until all are set, so that nobody pays by half of them."""
    complete = are_set(day)
    return {setting: _in_readers_language(setting, day) if complete else "" for setting in PAYMENT_DETAILS}


def _in_readers_language(setting: Setting[str], day: date) -> str:
    translated = IN_OTHER_LANGUAGES.get((setting.key, (get_language() or "")[:2]))
    return (translated and translated.on(day)) or setting.on(day)


def as_letterhead(day: date) -> Letterhead | None:
    if not are_set(day):
        return None
    details = {setting.key: (setting.label, value) for setting, value in to_pay_into(day).items()}
    _label, name = details.pop("bank.beneficiary")
    return Letterhead(name, " · ".join(f"{label}: {value}" for label, value in details.values()))
