"""A certificate as a PDF and as a workbook."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.documents import tables
from clearing.documents.contents import Contents, margin_purpose, payment_details
from core import texts
from core.files import letterhead, pdf
from core.files.export import Sheet, workbook_bytes
from core.rules.text import Tenge, Text, Words
from core.web import Column
from core.web.values import as_cell
from members.seals.sealing import how_to_check

# Nobody prints more. The workbook holds every row.
PDF_ROWS = 1000


@dataclass(frozen=True)
class Part:
    title: Words
    columns: Sequence[Column]
    rows: Any
    count: int


def certificate_pdf(contents: Contents) -> bytes:
    certificate = contents.certificate
    figures = contents.figures()
    blocks: list[pdf.Block] = [pdf.Paragraph(contents.replacement_notice() or _verdict(contents), "strong")]
    blocks.append(
        pdf.Facts([(figure.label, figure.value) for figure in figures], _("Balances and obligations"))
    )
    if not certificate.replaced_at and (certificate.top_up or certificate.guarantee_obligation):
        purpose = (
            [(_("Purpose of payment"), margin_purpose(certificate.member))] if certificate.top_up else []
        )
        blocks.append(pdf.Facts([*payment_details(certificate.day), *purpose], _("Payment details")))
    for part in _parts(contents):
        rows = [[_printed(column, row) for column in part.columns] for row in part.rows[:PDF_ROWS]]
        blocks.append(
            pdf.Table([column.label for column in part.columns], rows, part.title, empty=_("None."))
        )
        if part.count > PDF_ROWS:
            message = _("These are the first %(shown)s of %(count)s rows. The XLSX file has them all.")
            blocks.append(pdf.Paragraph(Text(message, shown=PDF_ROWS, count=part.count), "small"))
    blocks.append(pdf.Heading(_("How the figures were worked out")))
    blocks += [pdf.Paragraph(_in_one_line(*working), "small") for working in _workings(contents)]
    blocks.append(how_to_check())
    subtitle = Text(
        _("%(name)s (%(code)s). Session of %(day)s. Issued %(issued)s."),
        name=certificate.member_name,
        code=certificate.member.code,
        day=certificate.day,
        issued=certificate.issued_at,
    )
    title = Text(_("Exchange certificate %(number)s"), number=certificate.number)
    return pdf.render(title, [letterhead.on(certificate.day), *blocks], subtitle=subtitle)


def certificate_workbook(contents: Contents) -> bytes:
    certificate = contents.certificate
    notice = contents.replacement_notice()
    summary = [
        *([(_("Replaced"), texts.show(notice))] if notice else []),
        (_("Number"), certificate.number),
        (_("Member"), certificate.member_name),
        (_("Trading day"), certificate.day),
        (pgettext_lazy("certificate", "Issued"), certificate.issued_at),
        *((texts.show(figure.label), as_cell(figure.value)) for figure in contents.figures()),
        (_("Top-up due"), certificate.top_up_due_at),
    ]
    workings = [
        (label, working["formula"], _inputs(working), working["result"], working["clause"])
        for label, working in _workings(contents)
    ]
    return workbook_bytes(
        [
            Sheet(_("Certificate"), [_("Figure"), _("Value")], summary),
            *(
                Sheet(part.title, [column.label for column in part.columns], _cells(part))
                for part in _parts(contents)
            ),
            Sheet(
                _("Workings"), [_("Figure"), _("Formula"), _("Inputs"), _("Result"), _("Clause")], workings
            ),
        ]
    )


def _parts(contents: Contents) -> list[Part]:
    prices, net, trades = list(contents.prices.values()), contents.net_positions, contents.trades()
    return [
        Part(_("Settlement prices"), tables.PRICES, prices, len(prices)),
        Part(_("Net positions"), tables.position_columns(contents), net, len(net)),
        Part(
            _("Margins by account"),
            tables.account_columns(),
            contents.accounts(),
            contents.accounts().count(),
        ),
        Part(
            _("Positions by account"), tables.line_columns(contents), contents.lines(), contents.line_count()
        ),
        Part(_("Trades"), tables.trade_columns(), trades, len(trades)),
    ]


def _cells(part: Part) -> Iterable[list[Any]]:
    rows = part.rows.iterator(chunk_size=5000) if hasattr(part.rows, "iterator") else part.rows
    return ([column.cell(row) for column in part.columns] for row in rows)


def _printed(column: Column, row: Any) -> Any:
    value = column.cell(row)
    return Tenge(value) if column.kind == "money" and value is not None else value


def _verdict(contents: Contents) -> Words:
    certificate = contents.certificate
    if not certificate.top_up:
        return _("No top-up is due.")
    message = _("Margin call: pay %(amount)s by %(due)s, Almaty time (CR 18.4).")
    return Text(message, amount=Tenge(certificate.top_up), due=certificate.top_up_due_at)


def _workings(contents: Contents) -> list[tuple[str, texts.PlainWorking]]:
    figures = contents.figures()
    return [(texts.show(each.label), texts.show_working(each.working)) for each in figures if each.working]


def _inputs(working: texts.PlainWorking) -> str:
    return "; ".join(f"{item['label']} = {item['value']}" for item in working["inputs"])


def _in_one_line(label: str, working: texts.PlainWorking) -> str:
    said = [f"{label}: {working['result']}", f"{working['formula']} ({working['clause']})", _inputs(working)]
    return ". ".join(filter(None, said))
