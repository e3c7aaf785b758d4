"""Recomputes stored figures from their sources. Apps add checks in `verification.py`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Any

from django.db import connection
from django.utils.translation import gettext_lazy as _

from core.rules.text import Text, Value, Words
from core.states import at_one_moment

MOST_DIFFERENCES = 100

# Given the first trading day to look at, yields a Text for each difference.
Check = Callable[[date], Iterable[Text]]

CHECKS: list[tuple[Words, Check]] = []


@dataclass(frozen=True)
class Finding:
    label: Words
    differences: list[Text]


def check(label: Words) -> Callable[[Check], Check]:
    def register(function: Check) -> Check:
        CHECKS.append((label, function))
        return function

    return register


def verify(since: date = date.min) -> list[Finding]:
    """Runs every check, keeping the first MOST_DIFFERENCES of each. It writes nothing and blocks nobody."""
    with at_one_moment():
        return [Finding(label, list(islice(function(since), MOST_DIFFERENCES))) for label, function in CHECKS]


def differs(subject: Words, figure: Words, stored: Value, recomputed: Value) -> Text:
    return Text(
        _("%(subject)s, %(figure)s: stored %(stored)s, recomputed %(recomputed)s"),
        subject=subject,
        figure=figure,
        stored=stored,
        recomputed=recomputed,
    )


def query(sql: str, values: Any = None, most: int | None = MOST_DIFFERENCES) -> list[tuple[Any, ...]]:
    """For checks written in SQL, which select only the rows that differ."""
    with connection.cursor() as cursor:
        cursor.execute(f"{sql} LIMIT {most or 'ALL'}", values)
        return cursor.fetchall()
