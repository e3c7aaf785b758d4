from dataclasses import dataclass

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.web.navigation import member_menu, staff_menu
from kase_portal.search.finding import MOST_HITS, Hit, Query
from kase_portal.search.sources import SOURCES
from members.models import User

LONGEST = 100


@dataclass(frozen=True)
class Results:
    """`cut` names the kinds of which there are more than are given."""

    hits: list[Hit]
    cut: list[str]


def search(text: str, user: User) -> Results:
    query = Query(" ".join(text.split()))
    if not query.text:
        return Results([], [])
    found = [(source, source.hits(query, user)) for source in SOURCES]
    return Results(
        [*(hit for _source, hits in found for hit in hits[:MOST_HITS]), *_pages(query, user)],
        [
            str(capfirst(source.model._meta.verbose_name_plural))
            for source, hits in found
            if len(hits) > MOST_HITS
        ],
    )


def _pages(query: Query, user: User) -> list[Hit]:
    entries = (staff_menu if user.is_staff else member_menu).entries_for(user) if query.words else []
    return [
        Hit(_("Page"), entry.label, entry.url)
        for entry in entries
        if all(word.casefold() in str(entry.label).casefold() for word in query.words)
    ]
