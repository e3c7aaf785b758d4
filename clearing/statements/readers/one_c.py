"""The 1C client-bank exchange format, with the field names of Kazakhstan's banks or of the standard."""

import io
import re
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.statements.readers import checks
from clearing.statements.rules import purposes
from clearing.statements.rules.content import Content, Doubt, Movement
from clearing.statements.rules.words import Status
from core.files import cells, encodings
from core.files.faults import Faults, excerpt
from core.files.source import Source
from core.refusals import Refusal
from core.rules.money import ZERO
from members.banking.rules.details import compact

_STYLE = cells.Style()
_PAYER, _PAYEE = "Плательщик", "Получатель"
_DOCUMENT, _ACCOUNT = "секциядокумент", "секциярасчсчет"
_PURPOSE = "назначениеплатежа"
_PURPOSE_WIDTHS = (35, 70, 140, 210)
# A field's name is words run together, or one of a few single words. Anything else goes on with a purpose.
_FIELD = re.compile(
    r"\w*[а-яa-z][А-ЯA-Z]\w*|(?i:(?:плательщик|получатель|назначениеплатежа|дата|сумма|номер|код|вид)\w*"
    r"|валюта|статус|референс|очередность|кнп|кбк|окато|уин|иик|срокплатежа|времяоперации)"
)


class _Section:
    def __init__(self, kind: str, row: int) -> None:
        self.kind, self.row = kind, row
        self.fields: dict[str, str] = {}
        self.purpose: dict[str, list[str]] = {}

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
                stated = section.text("Статус", "СтатусДокумента", "СтатусПлатежа", "Состояние")
                if not stated or (status := checks.status(stated)) == Status.BOOKED:
                    content.movements.append(movement)
                else:
                    (content.pending if status == Status.PENDING else content.rejected).append(
                        movement.amount
                    )
        except Refusal as refusal:
            faults.add(section.row, "", refusal)
    faults.raise_if_any()
    if totals and len(content.accounts) == 1:
        _take_totals(content, totals)
    checks.doubt_repeats(content)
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
        elif last.startswith(_PURPOSE) and not (equals and _FIELD.fullmatch(name.strip()[:100])):
            if line.strip():
                current.purpose[last].append(line.rstrip("\n"))
                cells.check_length("".join(current.purpose[last]))
        elif equals:
            value = value.rstrip("\n")
            if current.kind == _DOCUMENT and current.fields.get(key) not in (None, "", cells.clean(value)):
                message = _("Line %(line)s gives “%(name)s” a second value.")
                raise Refusal("repeated_field", message, line=str(row), name=excerpt(name))
            current.fields[last := key] = cells.clean(value)
            if key.startswith(_PURPOSE):
                cells.check_length(value)
                current.purpose[key] = [value]
    if current is not head or not (ended or any(each.text("КонечныйОстаток") for each in sections)):
        message = _("The file is cut short: the section that starts at line %(line)s has no end.")
        raise Refusal("cut_short", message, line=str(current.row))
    return sections


def _movement(document: _Section, accounts: set[str]) -> Movement:
    checks.currency(document.text("Валюта", "ВалютаДокумента", "ВалютаПлатежа", "КодВалюты"))
    is_inward, stated = _amount(document, accounts)
    side, dated = (_PAYER, "ДатаПоступило") if is_inward else (_PAYEE, "ДатаСписано")
    day = document.text(dated, "ДатаОперации", "ДатаВалютирования", "ДатаДокумента")
    # An empty date of booking says that the bank has not made the payment.
    if not day and cells.key(dated) not in document.fields:
        day = document.text("Дата")
    if stated < 0:
        day = document.text("ДатаСписано" if is_inward else "ДатаПоступило") or day
    value_day = document.text("ДатаВалютирования")
    bin = document.text(*(side + name for name in ("БИН_ИИН", "БИН", "ИИН", "ИНН")))
    purpose, is_unsure = _purpose(document)
    doubt = Doubt.CUT_PURPOSE if is_unsure else ""
    final = [value for key, value in document.fields.items() if value and re.search("факт.*плательщик", key)]
    if is_inward and final and bin not in final:
        doubt = Doubt.FOR_ANOTHER
    return checks.movement(
        checks.when(checks.needed(day, "ДатаОперации"), document.text("ВремяОперации")),
        stated if is_inward else -stated,
        party=document.text(f"{side}Наименование", f"{side}1", side),
        bin=bin,
        iban=document.iban(side),
        purpose=purpose,
        reference=document.text("Референс"),
        number=document.text("НомерДокумента", "Номер"),
        is_reversal=stated < 0,
        value_day=checks.when(value_day)[0] if value_day else None,
        doubt=doubt,
    )


def _purpose(document: _Section) -> tuple[str, bool]:
    """It may stand whole, in numbered lines, or both."""
    whole = document.purpose.get(_PURPOSE, [])
    numbered = [piece for line in range(1, 7) for piece in document.purpose.get(f"{_PURPOSE}{line}", [])]
    one, other = cells.key("".join(whole)), cells.key("".join(numbered))
    pieces = whole if other in one else numbered if one in other else whole + numbered
    purpose, is_unsure = purposes.join(pieces, _PURPOSE_WIDTHS)
    return cells.clean(purpose), is_unsure


def _amount(document: _Section, accounts: set[str]) -> tuple[bool, Decimal]:
    """Whether the document is of a payment in, and its amount, which is negative in a storno."""
    came, went = document.money("СуммаПриход"), document.money("СуммаРасход")
    payer, payee = document.iban(_PAYER), document.iban(_PAYEE)
    if payer and payee and not {payer, payee} & accounts:
        raise Refusal("wrong_account", _("Neither side of the payment is the statement's account."))
    if came and went and came != went:
        raise checks.no_direction()
    if came or went:
        return bool(came), ZERO if came == went else came or went or ZERO
    amount = cells.money(checks.needed(document.text("Сумма"), "Сумма"), _STYLE)
    if (payer in accounts) != (payee in accounts):
        return payee in accounts, amount
    if bool(document.text("ДатаПоступило")) == bool(document.text("ДатаСписано")):
        raise checks.no_direction()
    return bool(document.text("ДатаПоступило")), amount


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
        # A storno counts on its own side, or is taken off the side of the payment that it undoes.
        undone = sum(abs(each.amount) for each in movements if each.is_reversal)
        for name, found in zip(("ВсегоПоступило", "ВсегоСписано"), checks.turnover(movements), strict=True):
            checks.total(name, section.money(name), found, found - undone)
        ends = section.money("НачальныйОстаток"), section.money("КонечныйОстаток")
        checks.balances("КонечныйОстаток", *ends, movements)
    content.opening = parts[0][0].money("НачальныйОстаток")
    content.closing = parts[-1][0].money("КонечныйОстаток")
    checks.balances("КонечныйОстаток", content.opening, content.closing, content.movements)
