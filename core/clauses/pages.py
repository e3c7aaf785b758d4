"""The public pages that citations lead to."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext_lazy as _

from core.clauses import clearing_rules, funds, limits_and_makers, repo
from core.clauses.citations import CITATION, DOCUMENTS, Span, spans, url_of
from core.clauses.summary import Summary
from core.dated_settings import SETTINGS, Detail, Setting
from core.web import Badge, Block, Column, PublicPage, Table

_SUMMARIES = {
    "CR": clearing_rules.CR,
    "FR": funds.FR,
    "PL": limits_and_makers.PL,
    "MM": limits_and_makers.MM,
    "RR": repo.RR,
    "RA": repo.RA,
}
_NOT_THE_TEXT = _("This is a summary in our own words. The exchange's document is what binds.")


def summaries_of(document: str, clauses: str) -> list[Summary]:
    cited = spans(document, clauses)
    return [each for each in _SUMMARIES.get(document, ()) if _meet(cited, spans(document, each.clauses))]


def _meet(some: list[Span], others: list[Span]) -> bool:
    return any(one.meets(other) for one in some for other in others)


def _shown(document: str, summary: Summary) -> str:
    return f"{document} {summary.clauses}"


class Contents(PublicPage):
    title = _("The rules, clause by clause")
    intro = _NOT_THE_TEXT

    def get_blocks(self) -> list[Block]:
        return [self._table(document) for document in DOCUMENTS]

    def _table(self, document: str) -> Table:
        columns = [
            Column(_("Topic"), "title", link=lambda summary: url_of(document, summary.clauses)),
            Column(_("Clause"), lambda summary: _shown(document, summary)),
        ]
        return Table(columns, _SUMMARIES[document], f"{document} · {DOCUMENTS[document]}")


class ClausePage(PublicPage):
    template_name = "kit/clause.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        document, clauses = self.kwargs["document"], self.kwargs["clauses"]
        found = summaries_of(document, clauses)
        if not found:
            raise Http404
        self.title = f"{document} {clauses.replace(',', ', ').replace('appendix', 'appendix ')}"
        self.intro = DOCUMENTS[document]
        summaries = [(_shown(document, summary), summary) for summary in found]
        covered = [span for summary in found for span in spans(document, summary.clauses)]
        figures = _figures(document, covered)
        return super().get_context_data(summaries=summaries, figures=figures, caution=_NOT_THE_TEXT, **kwargs)


def _figures(document: str, covered: list[Span]) -> Table | None:
    def is_cited(setting: Setting[Any]) -> bool:
        cited = CITATION.findall(setting.clause)
        return any(name == document and _meet(covered, spans(name, clauses)) for name, clauses in cited)

    rows = [each for each in SETTINGS.values() if not isinstance(each, Detail) and is_cited(each)]
    columns = [
        Column(_("Setting"), "label"),
        Column(_("Value now"), "current", "number"),
        Column(
            _("Origin"), lambda each: Badge(_("Assumed"), "warn") if each.assumed else Badge(_("Rulebook"))
        ),
    ]
    return Table(columns, rows, _("Figures in force today")) if rows else None
