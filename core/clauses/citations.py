"""Citations such as "CR 13.2, 13.3", "RR 19-22-2" and "CR appendix 4"."""

import re
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from math import inf

from django.urls import reverse
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

DOCUMENTS = {
    "CR": _("Rules for clearing on the derivatives market (KASE, 2010)"),
    "FR": _("Regulation on the derivatives market's reserve and guarantee funds (KASE, 2010)"),
    "PL": _("Procedure for shifting price limits (KASE, 2016)"),
    "MM": _("Requirements for futures market makers (KASE, 2013)"),
    "RR": _("Rules for repo operations (KASE, 2002–2011)"),
    "RA": _("Agreement on the general terms of direct repo, annexed to the repo rules (KASE)"),
}

_CLAUSE = r"(?:appendix )?\d{1,2}(?:[.-]\d{1,2})*(?:\(\d{1,2}(?:-\d)?\))?(?![\d:])"
# The pages' script uses this pattern too.
CITATION = re.compile(rf"\b({'|'.join(DOCUMENTS)}) ({_CLAUSE}(?:, {_CLAUSE})*)", re.ASCII)

_Place = tuple[bool, int, float]


@dataclass(frozen=True)
class Span:
    """From one place in a document to another. A place is (in an appendix, number, point under it)."""

    first: _Place
    last: _Place

    def meets(self, other: "Span") -> bool:
        return self.first <= other.last and other.first <= self.last


def spans(document: str, clauses: str) -> list[Span]:
    """Empty if `clauses` is no citation. Spaces may be left out, as they are in an address."""
    parts = clauses.replace(" ", "").split(",")
    spaced = ", ".join(parts).replace("appendix", "appendix ")
    return [_span(document, part) for part in parts] if CITATION.fullmatch(f"{document} {spaced}") else []


def _span(document: str, clause: str) -> Span:
    in_appendix = clause.startswith("appendix")
    ends: list[list[int]] = []
    for end in clause.removeprefix("appendix").partition("(")[0].split("-"):
        numbers = [int(number) for number in end.split(".")]
        # A point that was added later is numbered 9-1, and stands between 9 and 10.
        if ends and len(numbers) == len(ends[-1]) == 1 and numbers[0] < ends[-1][0]:
            ends[-1] += numbers
        else:
            ends.append(numbers if document in ("CR", "MM") else numbers[:1])
    whole = inf if document in ("CR", "MM") else 0
    first, last = [*ends[0], 0], [*ends[-1], whole]
    return Span((in_appendix, first[0], first[1]), (in_appendix, int(last[0]), last[1]))


def url_of(document: str, clauses: str) -> str:
    return reverse("clause", args=[document, clauses.replace(" ", "")])


@lru_cache(maxsize=1000)
def linked(text: str) -> SafeString:
    """The text, with each citation in it as a link."""
    link = '<a class="k-clause" href="{}">{}</a>'
    return SafeString(
        CITATION.sub(lambda found: link.format(url_of(*found.groups()), found[0]), escape(text))
    )


def spelled_out(text: str) -> str:
    """With the documents' names, for a reader who can't follow a link."""
    return CITATION.sub(lambda found: f"{found[0]}: {DOCUMENTS[found[1]]}", text)
