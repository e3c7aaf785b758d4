"""The 1C client-bank exchange format, with the field names of Kazakhstan's banks or of the standard."""

import io
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.statements.readers import checks
from clearing.statements.rules.content import Content, Movement
from core.files import cells, encodings
from core.files.faults import Faults
from core.files.source import Source
from core.refusals import Refusal
from members.banking.rules.details import compact

_STYLE = cells.Style()
_PAYER, _PAYEE = "Плательщик", "Получатель"
_DOCUMENT, _ACCOUNT = "секциядокумент", "секциярасчсчет"


class _Section:
    def __init__(self, kind: str, row: int) -> None:
        self.kind, self.row = kind, row
        self.fields: dict[str, str] = {}

    def text(self, *names: str) -> str:
        return next(filter(None, (self.fields.get(cells.key(name)) for name in names)), "")

    def money(self, name: str) -> Decimal | None:
        written = self.text(name)
        return cells.money(checks.needed(written, name), _STYLE) if written else None

    def iban(self, side: str) -> str:
        return compact(self.text(f"{side}ИИК", f"{side}Счет", f"{side}РасчСчет"))


def read(source: Source) -> Content:
    head, *sections = _sections(encodings.decode(source.data, source.options.encoding))
    totals = [section for section in sections if section.kind == _ACCOUNT]
    content = Content("1c")
    for section in (head, *totals):
        checks.currency(section.text("Валюта"))
        content.accounts |= {compact(section.text("РасчСчет", "ИИК"))} - {""}
        content.days += [checks.when(day)[0] for day in map(section.text, ("ДатаНачала", "ДатаКонца")) if day]
    checks.needed(min(content.accounts, default=""), "РасчСчет")
    faults = Faults()
    for section in sections:
        try:
            if section.kind == _DOCUMENT and (movement := _movement(section, content.accounts)).amount:
                content.movements.append(movement)
        except Refusal as refusal:
            faults.add(section.row, "", refusal)
    faults.raise_if_any()
    if totals and len(content.accounts) == 1:
        _take_totals(content, totals)
    return content


def _sections(text: str) -> list[_Section]:
    """The file's head comes first."""
    sections = [head := _Section("", 1)]
    current, last, ended = head, "", False
    for row, line in enumerate(io.StringIO(text, newline=None), 1):
        name, equals, value = line.partition("=")
        key = cells.key(name[:100])
        if key in (_DOCUMENT, _ACCOUNT):
            if current is not head:
                break
            sections.append(current := _Section(key, row))
            last, ended = "", False
            checks.size(lines=len(sections) - 1)
        elif key in ("конецдокумента", "конецрасчсчет", "конецфайла"):
            current, last, ended = (current, "", True) if key == "конецфайла" else (head, "", False)
        elif equals:
            current.fields[last := key] = cells.clean(value)
        elif key and last == "назначениеплатежа":
            current.fields[last] = cells.clean(f"{current.fields[last]} {line}")
            cells.check_length(current.fields[last])
    if current is not head or not (ended or any(each.text("КонечныйОстаток") for each in sections)):
        message = _("The file is cut short: the section that starts at line %(line)s has no end.")
        raise Refusal("cut_short", message, line=str(current.row))
    return sections


def _movement(document: _Section, accounts: set[str]) -> Movement:
    checks.currency(document.text("Валюта"))
    amount = _amount(document, accounts)
    side, dated = (_PAYER, "ДатаПоступило") if amount > 0 else (_PAYEE, "ДатаСписано")
    day = document.text(dated, "ДатаОперации", "ДатаВалютирования", "ДатаДокумента")
    lines = (document.text(f"НазначениеПлатежа{line}") for line in range(1, 7))
    return checks.movement(
        checks.when(checks.needed(day, "ДатаОперации"), document.text("ВремяОперации")),
        amount,
        party=document.text(f"{side}Наименование", f"{side}1", side),
        bin=document.text(*(side + name for name in ("БИН_ИИН", "БИН", "ИИН", "ИНН"))),
        iban=document.iban(side),
        purpose=document.text("НазначениеПлатежа") or " ".join(filter(None, lines)),
        reference=document.text("Референс"),
        number=document.text("НомерДокумента"),
    )


def _amount(document: _Section, accounts: set[str]) -> Decimal:
    came, went = document.money("СуммаПриход"), document.money("СуммаРасход")
    payer, payee = document.iban(_PAYER), document.iban(_PAYEE)
    if payer and payee and not {payer, payee} & accounts:
        raise Refusal("wrong_account", _("Neither side of the payment is the statement's account."))
    if came or went:
        return (came or 0) - (went or Decimal(0))
    amount = cells.money(checks.needed(document.text("Сумма"), "Сумма"), _STYLE)
    if (payer in accounts) != (payee in accounts):
        return amount if payee in accounts else -amount
    if bool(document.text("ДатаПоступило")) == bool(document.text("ДатаСписано")):
        raise Refusal("no_direction", _("It can't be told whether the money came in or went out."))
    return amount if document.text("ДатаПоступило") else -amount


def _take_totals(content: Content, totals: list[_Section]) -> None:
    """There is one section for the whole period, or one for each day."""
    parts = [(totals[0], content.movements)]
    if len(totals) > 1:
        parts = []
        for section in totals:
            first = checks.when(checks.needed(section.text("ДатаНачала"), "ДатаНачала"))[0]
            last = checks.when(section.text("ДатаКонца", "ДатаНачала"))[0]
            parts.append((section, [each for each in content.movements if first <= each.day <= last]))
        parts.sort(key=lambda part: checks.when(part[0].text("ДатаНачала"))[0])
    for section, movements in parts:
        for name, found in zip(("ВсегоПоступило", "ВсегоСписано"), checks.turnover(movements), strict=True):
            checks.total(name, section.money(name), found)
        ends = section.money("НачальныйОстаток"), section.money("КонечныйОстаток")
        checks.balances("КонечныйОстаток", *ends, movements)
    content.opening = parts[0][0].money("НачальныйОстаток")
    content.closing = parts[-1][0].money("КонечныйОстаток")
    checks.balances("КонечныйОстаток", content.opening, content.closing, content.movements)
