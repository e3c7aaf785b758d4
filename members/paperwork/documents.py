"""A request as blocks for a page, and as a PDF. Both show the same things."""

from collections.abc import Sequence

from django.http import HttpResponse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core import texts
from core.files import letterhead, pdf
from core.rules.text import Input, Tenge, Text
from core.web import Block, Column, Facts, Note, Table
from members.paperwork.models import Lines, Paper, name_of

SHOWN_LINES = 500


def title_of(paper: Paper) -> str:
    return f"{capfirst(paper._meta.verbose_name)} {paper.number}"


def people(paper: Paper) -> list[Input]:
    return [
        (_("Prepared by"), name_of(paper.prepared_by)),
        *paper.signers(),
        (_("Handed in"), paper.signed_at),
    ]


def table_of(lines: Lines) -> Table:
    def is_money(place: int) -> bool:
        return any(isinstance(row[place], Tenge) for row in lines.rows)

    columns = [
        Column(header, place, "money" if is_money(place) else "text")
        for place, header in enumerate(lines.headers)
    ]
    return Table(columns, lines.rows[:SHOWN_LINES], title=lines.title)


def line_blocks(paper: Paper) -> list[Block]:
    lines = paper.lines()
    if lines is None:
        return []
    cut = Text(
        _("These are the first %(shown)s lines of %(all)s. The PDF has them all."),
        shown=SHOWN_LINES,
        all=len(lines.rows),
    )
    return [table_of(lines), *([Note(cut, "warn")] if len(lines.rows) > SHOWN_LINES else [])]


def blocks(paper: Paper, notes: Sequence[Block] = ()) -> list[Block]:
    return [
        *([Note(paper.reason, "warn")] if paper.reason else []),
        *notes,
        Facts(paper.particulars(), title=texts.show(paper.wording())),
        *line_blocks(paper),
        *([Facts(people(paper), title=_("Signatures"))] if paper.prepared_by else []),
    ]


def pdf_of(paper: Paper) -> HttpResponse:
    """Drawn from the request as it stands, so a draft or a refused order says that it is one."""
    lines = paper.lines()
    state = paper.get_state_display()
    heading = [
        (_("Firm"), paper.firm_name),
        (_("Date"), paper.signed_at or paper.prepared_at),
        (_("State"), state),
    ]
    parts: list[pdf.Block] = [
        pdf.Facts(heading),
        pdf.Paragraph(paper.wording(), "strong"),
        pdf.Facts([(label, value) for label, value in paper.particulars() if value not in (None, "")]),
        *([pdf.Table(lines.headers, lines.rows, title=lines.title)] if lines else []),
        *(pdf.Paragraph(words) for words in paper.small_print()),
        pdf.Signatures(paper.signers()),
    ]
    if paper.signed_by:
        parts.append(pdf.Paragraph(_("The people named above signed this in the portal."), "small"))
    content = pdf.render(title_of(paper), [letterhead.on(), *parts], subtitle=paper.FORM)
    return pdf.pdf_response(paper.number, content)
