"""What the rows round a table say: the account, currency, scale, period and balances."""

import re
from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.statements.readers import checks
from clearing.statements.rules import words
from clearing.statements.rules.content import Content
from core.files import cells
from core.files.faults import excerpt
from core.refusals import Refusal
from members.banking.rules.details import compact

IBAN = re.compile(r"\bKZ\d\d(?: ?[0-9A-Z]){16}\b", re.I)
_DATE = re.compile(r"\d\d[./]\d\d[./]\d{4}|\d{4}-\d\d-\d\d")
_BIN = re.compile(r"(?<![\dA-Z])(?<!\d[.,-])\d{12}(?![\w-])")
LABELLED_BIN = re.compile(r"\b(?:БИН|БСН|ИИН|ЖСН|BIN|IIN)\W{0,3}(\d{12})\b", re.I)
_BALANCE = re.compile(
    r"(?P<opening>opening balance|(?:входящ|начальн)\w+ (?:остаток|сальдо)|(?:остаток|сальдо) на начало"
    r"|(?:кіріс|бастапқы|басындағы) (?:қалды|сальдо))"
    r"|(?P<closing>closing balance|(?:исходящ|конечн)\w+ (?:остаток|сальдо)|(?:остаток|сальдо) на конец"
    r"|(?:шығыс|соңғы|соңындағы) (?:қалды|сальдо))"
)
_FIGURE = re.compile(r"[-−(]?\d(?:[\d.,'’ ]*\d)?(?:e\+?\d+)?[)-]?")
_CURRENCY = re.compile(
    r"(?:currency|валютасы|валюта|код валюты)(?: счета| выписки| code| of (?:the )?account)?"
    r"(?: ?:\s*| [-–—] |\t| (?=(?:[a-z]{3}|\d{3})\b))([^\t,;:]+)"
)
_RATE = re.compile(r"\S*\s*\b(?:бағам|rate\b).*|\bкурс.*", re.I)
_NOTHING = re.compile(r"\d|\b(?:нет|отсутств\w+|жоқ|none|no)\b|[-–—:]$")


def money(cell: str, style: cells.Style, scale: Decimal | None = None) -> Decimal:
    """Accountants also write a debit as (400.50) or 400.50-."""
    if negative := re.fullmatch(r"\((.+)\)|(.+)-", cell):
        return -money(negative[1] or negative[2], style, scale)
    if scale is None:
        return cells.money(cell, style)
    return cells.money(f"{(cells.number(cell, style) * scale).quantize(Decimal('1e-8')):f}", cells.Style())


def scale_of(notes: Sequence[str]) -> Decimal | None:
    scales = {words.scale(note, in_prose=True) for note in notes} - {None}
    if len(scales) > 1:
        raise Refusal("unclear_scale", _("The file states its amounts in more than one unit."))
    return next(iter(scales), None)


def check_currency(row: Sequence[str]) -> None:
    checks.currency(words.foreign_currency(_RATE.sub("", "\t".join(filter(None, row))[:2000])))
    check_stated_currency(row)


def check_stated_currency(row: Sequence[str]) -> None:
    for stated in _CURRENCY.findall(words.fold("\t".join(filter(None, row)))):
        if not re.search("currency|валют", stated) and not any(map(words.is_tenge, _words_of(stated))):
            checks.currency(stated.upper())


def _words_of(text: str) -> list[str]:
    return re.findall(r"\w+|₸", text) or [""]


def bin_in(name: str) -> str:
    """The one BIN that stands among a party's details."""
    bins = set(LABELLED_BIN.findall(name) or _BIN.findall(IBAN.sub(" ", name)))
    return bins.pop() if len(bins) == 1 else ""


def check_is_booked(title: str) -> None:
    """“Rejected payments” speaks for the rows under it, and “Blocked: 0.00” does not."""
    if words.says_unbooked(title) and not _NOTHING.search(words.fold(_DATE.sub("", title)).strip()):
        message = _("“%(value)s” stands over payments that the bank may not have made. Take them out.")
        raise Refusal("unbooked_rows", message, value=excerpt(title))


def take_title(content: Content, row: Sequence[str]) -> None:
    text = " ".join(row)
    content.accounts |= set(map(compact, IBAN.findall(text)))
    if re.search("period|период|кезең", text, re.I):
        content.days += [checks.when(day)[0] for day in _DATE.findall(text) if "/" not in day]


def names_a_balance(row: Sequence[str], *, at_start: bool) -> bool:
    return any((_BALANCE.match if at_start else _BALANCE.search)(words.fold(cell)) for cell in row)


def take_balances(
    content: Content, row: Sequence[str], below: Sequence[str], style: cells.Style, scale: Decimal | None
) -> None:
    """A balance's figure stands after its label, or before it, or in the row below."""
    text = re.sub(r"\d\d?:\d\d(?::\d\d)?|\b\d\d\.\d\d\.\d\d\b", "", _DATE.sub("", words.fold("\t".join(row))))
    labels: dict[str, int] = {}
    for label in _BALANCE.finditer(text):
        labels.setdefault(label.lastgroup or "", label.start())
    starts, is_below = [*labels.values(), len(text)], not _FIGURE.search(text)
    for (name, start), end in zip(labels.items(), starts[1:], strict=True):
        place = text.count("\t", 0, start)
        stretch = "".join(below[place : place + 1]) if is_below else text[start:end]
        figures = _FIGURE.findall(stretch) or (_FIGURE.findall(text) if len(labels) == 1 else [])
        # Under “Debit” and “Credit”, the side that is not used may hold a zero.
        figure = next((each for each in reversed(figures) if re.search("[1-9]", each)), "".join(figures[:1]))
        if name == "closing" or content.opening is None:
            unit = words.scale(stretch, in_prose=True) or scale
            setattr(content, name, money(checks.needed(figure, row[place][:60]), style, unit))
