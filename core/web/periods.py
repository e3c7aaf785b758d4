"""The usual periods, offered beside any list that takes a first and a last day."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from core import clock
from core.rules.text import Words
from core.web.paging import PAGE_PARAMETER


@dataclass(frozen=True)
class Preset:
    label: Words
    url: str
    is_chosen: bool


def presets(form: forms.BaseForm, asked: QueryDict) -> list[Preset]:
    """Links that keep the other filters, and set the form's first two dates."""
    ends = [name for name, field in form.fields.items() if isinstance(field, forms.DateField)][:2]
    if len(ends) < 2:
        return []
    found = []
    for label, *days in _periods(clock.today()):
        chosen = {name: day.isoformat() for name, day in zip(ends, days, strict=True)}
        query = asked.copy()
        query.pop(PAGE_PARAMETER, None)
        for name, day in chosen.items():
            query[name] = day
        found.append(
            Preset(label, f"?{query.urlencode()}", all(asked.get(name) == chosen[name] for name in ends))
        )
    return found


def _periods(today: date) -> list[tuple[Any, date, date]]:
    yesterday, monday = today - timedelta(1), today - timedelta(today.weekday())
    last_months_end = today - timedelta(today.day)
    months_end = (last_months_end + timedelta(32)).replace(day=1) - timedelta(1)
    return [
        (_("Today"), today, today),
        (_("Yesterday"), yesterday, yesterday),
        (_("This week"), monday, monday + timedelta(6)),
        (_("This month"), today.replace(day=1), months_end),
        (_("Last month"), last_months_end.replace(day=1), last_months_end),
        (_("This year"), date(today.year, 1, 1), date(today.year, 12, 31)),
    ]
