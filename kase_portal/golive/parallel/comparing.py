"""Sets our figure beside an old one, with its working where they differ."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.documents.contents import Contents
from clearing.models import SeriesResult
from clearing.money import balances
from core import texts
from core.refusals import Refusal
from core.rules.text import Text, Working
from kase_portal.golive.parallel.folder import OldFigure
from kase_portal.rehearsal.player import written
from kase_portal.rehearsal.vocabulary import FACTS, SUBJECTS, Stage

# Of one day's differences, the cause is shown rather than what follows from it.
_CAUSES_FIRST = (
    "settlement_price",
    "position",
    "variation_margin",
    "margin",
    "initial_margin",
    "maintenance_margin",
)
_OF_A_SERIES = {
    "settlement_price": "price",
    "margin_rate": "margin_rate",
    "upper_limit": "limit",
    "lower_limit": "limit",
}
_WORDS_FOR = {True: ("true", "yes", "истина"), False: ("false", "no", "ложь")}


@dataclass(frozen=True)
class Comparison:
    """`ours` is None where the portal has no such figure. `working` is in its stored form."""

    old: OldFigure
    ours: object
    ok: bool
    working: dict[str, Any] | None = None

    @property
    def owner(self) -> str:
        """A client's figure counts as its member's."""
        return self.old.subject.partition("/")[0]

    @property
    def difference(self) -> Decimal | None:
        both_numbers = isinstance(self.ours, Decimal | int) and isinstance(self.old.value, Decimal)
        return self.ours - self.old.value if both_numbers else None  # type: ignore[operator]

    def as_json(self) -> dict[str, object]:
        return {
            "day": self.old.day.isoformat(),
            "subject": self.old.subject,
            "fact": self.old.fact,
            "old": written(self.old.value),
            "ours": None if self.ours is None else written(self.ours),
            "ok": self.ok,
        }


def compare(old: OldFigure, is_cleared: bool) -> Comparison:
    """Call it just after the figure's day has been played."""
    if not is_cleared:
        return _missing(old, Text(_("%(day)s has not been cleared yet."), day=old.day))
    name, *suffix = old.fact.split(".", 1)
    try:
        subject = SUBJECTS[old.kind].find(Stage(), old.subject)
        ours = FACTS[old.kind, name].function(subject, *suffix)
    except Refusal as refusal:
        return _missing(old, refusal.text)
    if _agrees(old.value, ours):
        return Comparison(old, ours, ok=True)
    return Comparison(old, ours, ok=False, working=_working(old.kind, subject, name))


def first_differences(comparisons: Iterable[Comparison]) -> list[Comparison]:
    """One for each member, for each series, and for the exchange, the earliest first."""

    def rank(each: Comparison) -> tuple[object, ...]:
        name = each.old.fact.partition(".")[0]
        place = _CAUSES_FIRST.index(name) if name in _CAUSES_FIRST else len(_CAUSES_FIRST)
        return each.old.day, place, each.old.subject

    first: dict[str, Comparison] = {}
    for each in sorted((each for each in comparisons if not each.ok), key=rank):
        first.setdefault(each.owner, each)
    return list(first.values())


def _missing(old: OldFigure, reason: Text) -> Comparison:
    return Comparison(old, None, ok=False, working=texts.store(Working(reason, "", None)))


def _agrees(old: Decimal | str, ours: object) -> bool:
    if isinstance(ours, bool):
        return old in _WORDS_FOR[ours]
    if isinstance(old, Decimal):
        return isinstance(ours, Decimal | int) and ours == old
    return old == written(ours).lower()


def _working(kind: str, subject: Any, name: str) -> dict[str, Any] | None:
    if kind == "series" and name in _OF_A_SERIES:
        results = SeriesResult.objects.filter(series=subject.series).order_by("-session__day", "-pk")
        return next((result.workings.get(_OF_A_SERIES[name]) for result in results[:1]), None)
    if kind == "member" and (certificate := balances.last_certificate(subject)):
        return certificate.workings.get(name)
    if kind == "client" and (certificate := balances.last_certificate(subject.member)):
        contents = Contents(certificate)
        if contents.accounts().filter(account=subject).exists():
            return texts.store(contents.explain_account(subject.pk).workings.get(name))
    return None
