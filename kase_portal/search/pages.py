from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.rules.text import Text
from core.web import Block, Column, Note, Table, UserPage
from kase_portal.search.finding import MOST_HITS
from kase_portal.search.results import LONGEST, search

_COLUMNS = [
    Column(_("Result"), "name", link=lambda hit: hit.url),
    Column(_("Kind"), lambda hit: capfirst(hit.kind)),
    Column(_("Particulars"), "about"),
    Column(_("Date"), "day", "date"),
    Column(_("Amount"), "amount", "money"),
    Column(_("State"), "state"),
]


class _Asked(forms.Form):
    q = forms.CharField(max_length=LONGEST, required=False)


class SearchPage(UserPage):
    title = _("Search")
    intro = _(
        "Type a number such as TR-000005, a firm, a client, a series, a trade's id, a payment's reference "
        "or an amount. Press / on any page to start."
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(searched=self.request.GET.get("q", "")[:LONGEST], **kwargs)

    def get_blocks(self) -> list[Block]:
        asked = _Asked(self.request.GET)
        if not asked.is_valid():
            return [Note(str(error), "bad") for error in asked.errors["q"]]
        if not asked.cleaned_data["q"]:
            return []
        user: Any = self.request.user
        found = search(asked.cleaned_data["q"], user)
        table = Table(_COLUMNS, found.hits, empty=_("Nothing that you may see matches this."))
        words = _("Only the newest %(most)s are shown of these: %(kinds)s. Type more, to narrow the search.")
        return [
            table,
            *([Note(Text(words, most=MOST_HITS, kinds=", ".join(found.cut)))] if found.cut else []),
        ]
