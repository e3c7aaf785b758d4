"""Tells what each column of a statement holds: from the words of its header, or as staff have matched it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice, pairwise, zip_longest

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing.statements.rules import words
from core.files import cells
from core.files.columns import HEADER_WITHIN
from core.files.faults import excerpt
from core.files.grids import Grid
from core.files.work import Stopped
from core.refusals import Refusal

UNKNOWN, IGNORED = "", "ignored"
SUMS = ("amount", "credit", "debit")
DATES = ("date", "value_date", "document_date")
ROLES: dict[str, StrOrPromise] = {
    IGNORED: _("Not needed"),
    "date": _("Booking date"),
    "value_date": _("Value date"),
    "document_date": _("Date of the document"),
    "time": _("Time of day"),
    "amount": _("Amount"),
    "credit": _("Money in"),
    "debit": _("Money out"),
    "direction": _("Whether money came in or went out"),
    "kind": _("Kind of operation"),
    "status": _("Status at the bank"),
    "currency": _("Currency of the payment"),
    "purpose": _("Purpose of payment"),
    "party": _("Payer or beneficiary"),
    "bin": _("BIN of the other side"),
    "iban": _("Account of the other side"),
    "payer_party": _("Name of the payer"),
    "payer_bin": _("BIN of the payer"),
    "payer_iban": _("Account of the payer"),
    "payee_party": _("Name of the beneficiary"),
    "payee_bin": _("BIN of the beneficiary"),
    "payee_iban": _("Account of the beneficiary"),
    "final_payer": _("For whom it was paid"),
    "reference": _("The bank's reference"),
    "number": _("Document number"),
    "account": _("Our own account"),
    "balance": _("Balance after the line"),
}
# Every column of these is heeded. Of any other role the first is read, and the next is not understood.
_REPEATABLE = (IGNORED, "direction", "kind", "status", "currency", "purpose", "final_payer")

# What a header's words speak of. A word belongs to the first sense that it fits.
_SENSES = {
    sense: re.compile(stems)
    for sense, stems in {
        "harmless": r"бик|бск|bi[ck]|swift|кнп|тмк|тбк|knp|кбе|kbe|кбк|рнн|пп|резидент\w*|страна|country",
        "final": r"фактическ\w+|конечн\w+|нақты|ultimate",
        "reference": r"референс\w*|реф|ref|reference|id|идентификатор",
        "bank": r"банк\w*|bank",
        "value": r"валютирован\w+|валют+а(?:лау|ландыру|у)|value",
        "date": r"дата|күн[іи]?|date|day",
        "time": r"время|уақыт\w*|time",
        "balance": r"остаток|сальдо|баланс|қалды\w+|balance",
        "status": r"статус\w*|состояние|результат|этап|стадия|мәртебе\w*|күйі|status|sta[tg]e|result",
        "purpose": r"назначени\w+|мақсат\w*|тағайындал\w+|purpose|details|narrative",
        "description": r"описание|детали|содержание|основание|сипаттама\w*|description",
        "amount": r"сумм\w+|сома\w*|оборот\w*|айналым\w*|amount|sum|turnover",
        "payer": r"плательщик\w*|отправител\w+|төлеуш\w+|жөнелтуш\w+|жіберуш\w+|payer|sender|debtor|remitter",
        "payee": r"получател\w+|бенефициар\w*|алушы\w*|payee|beneficiary|recipient|receiver|creditor",
        "credit": r"кредит\w*|приход\w*|поступ\w+|зачислен\w+|кіріс\w*|түсім\w*"
        r"|credits?|кт|к|cr?|вх|in|inflow|deposits?",
        "debit": r"дебет\w*|расход\w*|списан\w+|шығыс\w*|debits?|дт|д|dr?|исх|out|outflow|withdrawals?",
        "party": r"контрагент\w*|корреспондент\w*|корр(?:есп)?|counterparty|correspondent|party",
        "bin": r"бин|иин|инн|бсн|жсн|bin|iin",
        "our": r"наш\w*|выписки|our|own",
        "iban": r"иик|жск|iban|iik",
        "account": r"счет[ауе]?|шот\w*|account|acct",
        "name": r"наименование|название|атауы|реквизиты|деректеме\w+|name",
        "currency": r"валют\w+|вал|currency|curr?|ccy",
        "direction": r"направление|бағыт\w*|direction|признак|знак|sign|indicator|cdtdbtind",
        "kind": r"тип|вид|движение|түрі|type|kind|flow|way",
        "document": r"документ\w*|док|құжат\w*|поручени\w+|document|doc",
        "number": r"номер\w*|нөмір\w*|number|no|nr|n",
        "code": r"код|коды|code",
        "operation": r"операци\w+|транзакци\w+|проводк\w+|исполнения"
        r"|operation|transaction|booking|posting|entry",
        "filler": r"платеж\w*|төлем\w*|payment|по|в|и|of|the|and|бойынша|денег|средств|ақша\w*|money|paid",
    }.items()
}
_BANKS_DETAILS = {"bank", "name", "party", "payer", "payee", "bin", "iban", "account", "code", "number"}
_WORD = re.compile(r"[^\W_]+")


@dataclass(frozen=True)
class Layout:
    """A bank's columns as staff have matched them, with that bank's own words for direction and status."""

    titles: Sequence[str]
    roles: Sequence[str]
    credit_words: Sequence[str] = ()
    debit_words: Sequence[str] = ()
    booked_words: Sequence[str] = ()


@dataclass
class Heading:
    """`row` is the header's last row. `layout` is empty unless staff have matched the columns."""

    grid: Grid
    row: int
    titles: list[str]
    roles: list[str]
    height: int = 1
    layout: Layout = field(default_factory=lambda: Layout((), ()))

    def places(self, *roles: str) -> list[int]:
        return [place for role in roles for place, each in enumerate(self.roles) if each == role]

    def title(self, *roles: str) -> str:
        return ", ".join(self.title_at(place) for place in self.places(*roles))

    def title_at(self, place: int) -> str:
        return excerpt(self.titles[place]) or str(place + 1)

    @property
    def missing(self) -> list[str]:
        needs = {"date": DATES, "amount": SUMS, "purpose": ("purpose",)}
        return [name for name, roles in needs.items() if not self.places(*roles)]


def find(grids: Sequence[Grid], layouts: Sequence[Layout] = ()) -> Heading:
    """The first row that has a date, an amount and a purpose. A saved layout goes before our own reading."""
    seen, unreadable = every_candidate(grids, layouts)
    found = [heading for heading in seen if not heading.missing]
    if len(found) > 1 and found[0].grid.name:
        message = _("Several sheets hold such a table: %(names)s. Keep one, or state which to read.")
        raise Refusal("ambiguous_sheet", message, names=", ".join(each.grid.name for each in found))
    best = max(found or seen, key=lambda heading: len(set(heading.roles) - {UNKNOWN}), default=None)
    if best and found:
        return best
    if best is None or not any(best.roles):
        message = _(
            "No header with a date, an amount and a purpose was found. "
            "Match this bank's columns under “Statement layouts”."
        )
        raise unreadable[0] if unreadable else Refusal("no_header", message)
    message = _(
        "The header in row %(row)s lacks these columns: %(names)s. It has: %(titles)s. "
        "Match this bank's columns under “Statement layouts”."
    )
    titles = ", ".join(map(excerpt, best.titles[:20]))
    raise Refusal("missing_columns", message, row=str(best.row), names=", ".join(best.missing), titles=titles)


def every_candidate(grids: Sequence[Grid], layouts: Sequence[Layout]) -> tuple[list[Heading], list[Refusal]]:
    """The rows of each grid down to its header, and why some grids could not be read."""
    seen, unreadable = [], []
    for grid in grids:
        try:
            for heading in _candidates(grid, layouts):
                seen.append(heading)
                if not heading.missing:
                    break
        except Refusal as refusal:
            # Text that is cut at the wrong separator may well look broken; a sheet has no such excuse.
            if grid.name or isinstance(refusal, Stopped):
                raise
            unreadable.append(refusal)
    return seen, unreadable


def _candidates(grid: Grid, layouts: Sequence[Layout] = ()) -> Iterator[Heading]:
    """Each of the first rows, taken as the header. It is joined with the next if that holds subheadings."""
    saved = {key_of(layout.titles): layout for layout in layouts}
    rows: list[list[str]] = []
    broken = None
    try:
        for row in islice(grid.rows(), HEADER_WITHIN + 1):
            rows.append(_titles(row))
    except Stopped:
        raise
    except Refusal as refusal:
        broken = refusal
    for number, (titles, below) in enumerate(pairwise([*rows, []]), 1):
        height = 2 if _are_subheadings(titles, below) else 1
        if height == 2:
            titles, number = _joined(titles, below), number + 1
        if layout := saved.get(key_of(titles)):
            yield Heading(grid, number, titles, list(layout.roles), height, layout)
        elif titles:
            yield Heading(grid, number, titles, _roles(titles), height)
    if broken:
        raise broken


def check(layout: Layout) -> None:
    """Refuses a match that leaves a column open, or by which no line could be read."""
    for title, role in zip(layout.titles, layout.roles, strict=True):
        if role not in ROLES:
            raise Refusal("bad_layout", _("Say what the column “%(name)s” holds."), name=excerpt(title))
        if role not in _REPEATABLE and layout.roles.count(role) > 1:
            raise Refusal("bad_layout", _("Only one column can hold “%(name)s”."), name=ROLES[role])
    if not all(set(roles) & set(layout.roles) for roles in (DATES, SUMS, ["purpose"])):
        raise Refusal("bad_layout", _("A statement needs a date, an amount and a purpose."))


def is_header(row: Sequence[str]) -> bool:
    roles = {_role(title) for title in _titles(row) if not re.search(r"\d", title)}
    return bool(roles & set(DATES) and roles & set(SUMS))


def key_of(titles: Sequence[str]) -> str:
    return "|".join(map(cells.key, titles))


def _titles(row: Sequence[str]) -> list[str]:
    titles = [cells.clean(cell[:200]) for cell in row]
    while titles and not titles[-1]:
        titles.pop()
    return titles


def _are_subheadings(titles: list[str], below: list[str]) -> bool:
    """As “Debit” and “Credit” under one “Turnover”, while other headers fill both rows."""
    filled = list(filter(None, below))
    return (
        len(filled) > 1
        and sum(bool(_role(title)) for title in titles) > 2
        and any(above and not under for above, under in zip_longest(titles, below))
        and all(_senses(title) - {""} and not re.search(r"\d", title) for title in filled)
    )


def _joined(titles: list[str], below: list[str]) -> list[str]:
    joined, group = [], ""
    for above, under in zip_longest(titles, below, fillvalue=""):
        group = above or (group if under else "")
        joined.append(f"{group} {under}".strip())
    return joined


def _roles(titles: Sequence[str]) -> list[str]:
    roles = [_role(title) for title in titles]
    stand_in = UNKNOWN if "purpose" in roles else "purpose"
    roles = [stand_in if role == "description" else role for role in roles]
    # With “Дата” beside “Дата операции”, the fuller header is the booking date.
    dates = [place for place, role in enumerate(roles) if role == "date"]
    for place in sorted(dates, key=lambda place: "operation" not in _senses(titles[place]))[1:]:
        roles[place] = IGNORED
    return [
        UNKNOWN if role in roles[:at] and role not in _REPEATABLE else role for at, role in enumerate(roles)
    ]


def _senses(title: str) -> set[str]:
    """With "" for a word that is not known. A unit of money is no word: the reader heeds it apart."""
    text = words.fold(title).replace("№", " номер ").replace("#", " номер ").replace("п/п", "пп")
    text = re.sub(r"\b(?:со счета|from account)", "payer account", text)
    text = re.sub(r"\b(?:на счет|to account)\b", "payee account", text)
    text = re.sub(r"\bin (?=kzt|tenge|thousand|million|tiyn|usd|eur|account)", "", text)
    return {
        next((sense for sense, stems in _SENSES.items() if stems.fullmatch(word)), "")
        for word in _WORD.findall(text)
        if not (words.is_tenge(word) or words.foreign_currency(word) or words.scale(word))
    } - {"filler"}


@lru_cache(maxsize=4096)
def _role(title: str) -> str:
    """Senses are the same in every language, so a header in two languages reads as one."""
    if cells.key(title) == "account":
        return "account"
    if words.speaks_of_outcome(title) and not words.direction(title):
        return UNKNOWN
    senses = _senses(title)
    sides = senses & {"payer", "payee"}
    ways = senses & {"credit", "debit"}
    if "bin" in senses and ("iban" in senses or ("name" in senses and "bank" not in senses)):
        return _party_role(senses, sides)
    # “Статус SWIFT” is a status, and “Тип ПП” a kind.
    if senses & {"status", "currency", "direction"} or ("kind" in senses and "пп" in title.lower().split()):
        senses -= {"harmless"}
    if title in ("№", "#") or "harmless" in senses or {"code", "purpose"} <= senses:
        return IGNORED
    if {"date", "status"} <= senses:
        return UNKNOWN
    if "final" in senses and "payer" in senses:
        return "final_payer"
    if "date" in senses:
        return "value_date" if "value" in senses else "document_date" if "document" in senses else "date"
    if "bin" not in senses:
        for role in ("time", "status", "purpose", "description"):
            if role in senses:
                return role
    if "reference" in senses and not senses & {"", "bin", "party", "payer", "payee"}:
        return "reference"
    if "bank" in senses and senses - {""} <= _BANKS_DETAILS:
        # “Ответ банка” may say anything.
        return UNKNOWN if senses == {"bank", ""} else IGNORED
    if "balance" in senses:
        return "balance" if senses <= {"balance", "currency", "account", "operation", "amount"} else IGNORED
    if ways or "amount" in senses:
        return _money_role(senses, ways)
    if "currency" in senses:
        return "currency"
    if senses & {"direction", "kind"}:
        return "direction" if senses - {"operation"} == {"direction"} else "kind"
    return _party_role(senses, sides)


def _money_role(senses: set[str], ways: set[str]) -> str:
    """One word that is not known, as in “Сумма комиссии”, and the column is not taken for the money."""
    if len(ways) == 2 and "amount" not in senses:
        return "direction"
    if senses - ways - {"amount", "currency", "account", "operation", "document"}:
        return UNKNOWN
    if "account" in senses and not senses & {"amount", "currency"}:
        return "payer_iban" if "debit" in ways else "payee_iban"
    return next(iter(ways)) if len(ways) == 1 else "amount"


def _party_role(senses: set[str], sides: set[str]) -> str:
    if "our" in senses and senses & {"account", "iban"}:
        return "account"
    prefix = f"{next(iter(sides))}_" if len(sides) == 1 else ""
    is_named = bool(sides or "party" in senses)
    if "" in senses and not senses & {"bin", "iban"}:
        return UNKNOWN
    if "name" in senses and "operation" not in senses:
        return f"{prefix}party"
    if "bin" in senses:
        return f"{prefix}bin"
    if "iban" in senses or (is_named and "account" in senses):
        return f"{prefix}iban"
    if "account" in senses:
        return UNKNOWN
    if is_named:
        return IGNORED if "code" in senses else f"{prefix}party"
    if "number" in senses:
        return "reference" if "operation" in senses else "number"
    return "kind" if senses - {"bank"} == {"operation"} else UNKNOWN
