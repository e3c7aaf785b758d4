"""A statement as CSV or XLSX. The rows round the table may give its account, balances and totals."""

import re
from decimal import Decimal
from itertools import islice, pairwise

from django.utils.translation import gettext_lazy as _

from clearing.statements.readers import checks
from clearing.statements.rules.content import Content, Movement
from core.files import cells
from core.files.columns import Column, find_header
from core.files.faults import Faults
from core.files.grids import grids_of
from core.files.numbers import Habits
from core.files.source import Source
from core.refusals import Refusal
from core.rules.money import ZERO
from members.banking.rules.details import compact

_HEADERS = {
    "date": "дата операции|дата проводки|booking date|операция күні|дата|күні|дата и время|value date",
    "purpose": "назначение платежа|назначение|төлем мақсаты|төлемнің мақсаты|purpose of payment|details",
    "time": "время|время операции|уақыты",
    "amount": "сумма|сома|сомасы",
    "credit": "кредит|приход|поступление|сумма по кредиту|кіріс",
    "debit": "дебет|расход|списание|сумма по дебету|шығыс",
    "direction": "д/к|дебет/кредит|направление|бағыты",
    "party": "контрагент|корреспондент|counterparty|payer|плательщик|отправитель|төлеуші|наименование|name",
    "bin": "бин|бин/иин|иин/бин|бсн|бсн/жсн|бин контрагента|payer bin|бин плательщика|бин/иин плательщика"
    "|плательщик бин/иин|бин отправителя|төлеушінің бсн",
    "iban": "иик|жск|иик контрагента|счет контрагента|payer iban|payer account|иик плательщика"
    "|плательщик иик|счет плательщика|төлеушінің жск",
    "reference": "референс|bank reference",
    "number": "номер документа|№ док|document number|құжат нөмірі",
    "currency": "валюта|валютасы",
    "account": "наш счет|счет выписки",
    "balance": "остаток|қалдық",
}
COLUMNS = [
    Column(name, aliases=aliases.split("|"), required=name in ("date", "purpose"))
    for name, aliases in _HEADERS.items()
]
_SUMS = ("amount", "credit", "debit")
_DIRECTION = cells.choice(
    {
        "credit": ("c", "cr", "crdt", "in", "к", "кт", "кредит", "приход", "кіріс"),
        "debit": ("d", "dr", "dbit", "out", "д", "дт", "дебет", "расход", "шығыс"),
    }
)
_BALANCES = {
    "opening": re.compile(r"opening balance|входящ\w+ (остаток|сальдо)|остаток на начало|кіріс қалды", re.I),
    "closing": re.compile(r"closing balance|исходящ\w+ (остаток|сальдо)|остаток на конец|шығыс қалды", re.I),
}
_TOTAL = re.compile(r"total|итог|всего|оборот|барлығы|жиыны", re.I)
_IBAN = re.compile(r"\bKZ\d\d(?: ?[0-9A-Z]){16}\b", re.I)
_CURRENCY = re.compile(r"(?:currency|валюта)(?: счета|сы)?\W+(\w+)", re.I)
_DATE = re.compile(r"\d\d\.\d\d\.\d{4}|\d{4}-\d\d-\d\d")


def read(source: Source) -> Content:
    header = find_header(grids_of(source), COLUMNS)
    if not header.places.keys() & _SUMS:
        checks.needed("", "amount, credit, debit")
    rows = []
    for number, row in enumerate(header.grid.rows(), 1):
        if any(written := list(map(cells.clean, row))):
            values = {name: "".join(islice(written, at, at + 1)) for name, (at,) in header.places.items()}
            rows.append((number, written, dict.fromkeys(_HEADERS, "") | values))
            checks.size(lines=len(rows) - header.row)
    seen = (values[name][:60] for _number, _row, values in rows for name in (*_SUMS, "balance"))
    mark = source.options.decimal_mark
    style = cells.Style(Habits.stated(mark) if mark else Habits.seen_in(seen), source.options.date_order)
    content, faults = Content("table"), Faults()
    totals, running = [], []
    for number, written, values in rows:
        filled = list(filter(None, written))
        is_dated = number > header.row and any(map(str.isdigit, values["date"][:6]))
        try:
            if filled == list(filter(None, header.titles)):
                continue
            has_party = is_dated and (values["bin"] or values["iban"])
            if not has_party and _take_balance(content, filled, style):
                continue
            if number < header.row:
                _take_title(content, " ".join(filled))
            elif not is_dated and _TOTAL.match(filled[0]):
                totals.append(values)
            elif is_dated or any(map(str.isdigit, "".join(values[name] for name in _SUMS))):
                if any(written[len(header.titles) :]):
                    raise Refusal("extra_cells", _("The row has more cells than the header."))
                if (movement := _movement(values, style)).amount:
                    content.movements.append(movement)
                    running.append(cells.money(values["balance"], style) if values["balance"] else None)
                content.accounts |= {compact(values["account"])} - {""}
        except Refusal as refusal:
            faults.add(number, "", refusal)
    faults.raise_if_any()
    if totals:
        came, went = checks.turnover(content.movements)
        for name, found in (
            ("credit", [came]),
            ("debit", [went, -went]),
            ("amount", [came - went, came + went]),
        ):
            if totals[-1][name] and not _TOTAL.match(totals[-1][name]):
                # Totals by day may stand in place of one for the whole.
                stated = [cells.money(each[name], style) for each in totals if each[name]]
                if sum(stated) not in found:
                    checks.total(header.title(name), stated[-1], *found)
    if running and None not in running:
        _take_running(content, [each or ZERO for each in running], header.title("balance"))
    checks.balances("closing balance", content.opening, content.closing, content.movements)
    return content


def _take_title(content: Content, words: str) -> None:
    content.accounts |= set(map(compact, _IBAN.findall(words)))
    if currency := _CURRENCY.search(words):
        checks.currency(currency[1])
    if re.search("period|период|кезең", words, re.I):
        content.days += [checks.when(day)[0] for day in _DATE.findall(words)]


def _take_balance(content: Content, filled: list[str], style: cells.Style) -> bool:
    for name, label in _BALANCES.items():
        if any(map(label.match, filled)):
            figures = [cell.rpartition(":")[2].strip() for cell in filled if not _DATE.fullmatch(cell)]
            figure = next((cell for cell in reversed(figures) if re.match(r"[-−(]?\d", cell)), "")
            if name == "closing" or content.opening is None:
                setattr(content, name, cells.money(checks.needed(figure, filled[0][:60]), style))
            return True
    return False


def _movement(values: dict[str, str], style: cells.Style) -> Movement:
    checks.currency(values["currency"])
    sums = {name: _money(values[name], style) for name in _SUMS if values[name].strip("-–—")}
    checks.needed("".join(sums), "amount")
    came, went = sums.get("credit", ZERO), sums.get("debit", ZERO)
    if came and went:
        raise Refusal("no_direction", _("It can't be told whether the money came in or went out."))
    amount = came - abs(went) or sums.get("amount", ZERO)
    if values["direction"] and _DIRECTION(values["direction"], style) == "debit":
        amount = -abs(amount)
    return checks.movement(
        checks.when(checks.needed(values["date"], "date"), values["time"], style.date_order),
        amount,
        is_reversal=False,
        **{name: values[name] for name in ("party", "iban", "purpose")},
        **{name: _identifier(values[name], style) for name in ("bin", "reference", "number")},
    )


def _money(cell: str, style: cells.Style) -> Decimal:
    """Accountants also write a debit as (400.50) or 400.50-."""
    negative = re.fullmatch(r"\((.+)\)|(.+)-", cell)
    return -cells.money(negative[1] or negative[2], style) if negative else cells.money(cell, style)


def _identifier(cell: str, style: cells.Style) -> str:
    return cells.identifier(cell, style) if len(cell) <= cells.IDENTIFIER_LENGTH else cell


def _take_running(content: Content, balances: list[Decimal], title: str) -> None:
    """The balance after each line. The newest line may come first."""
    steps = list(zip((each.amount for each in content.movements), balances, strict=True))
    fits_forwards = all(before + amount == after for (_one, before), (amount, after) in pairwise(steps))
    first, last = content.movements[0].day, content.movements[-1].day
    if first > last or (first == last and not fits_forwards):
        steps.reverse()
    for (_one, before), (amount, after) in pairwise(steps):
        checks.total(title, after, before + amount)
    if content.opening is None:
        content.opening = steps[0][1] - steps[0][0]
    if content.closing is None:
        content.closing = steps[-1][1]
