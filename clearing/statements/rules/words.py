"""The words in which banks state direction, status, currency and scale, in Russian, Kazakh and English."""

import re
from decimal import Decimal
from enum import StrEnum


class Status(StrEnum):
    BOOKED = "booked"
    PENDING = "pending"
    REJECTED = "rejected"


def fold(words: str) -> str:
    """Kazakh is often typed with a Latin i."""
    return re.sub(r"(?<=[а-яәғқңөұүһ])i", "і", words.casefold().replace("ё", "е"))


def _any_of(stems: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W_])(?:{stems})")


_IN = _any_of(
    r"кредит(?:ов\w*)?\b|приход|поступлен|зачислен|пополнен|входящ|кіріс|түсім|есептеу|есепке алу|толықтыру"
    r"|credit(?:ed)?\b|incoming|inward|inflow|deposit|receipt"
)
_OUT = _any_of(
    r"дебет|расход|списан|исходящ|снятие|выбыти|убыти|шығыс|шығын|есептен шығару|шығару"
    r"|debit|outgoing|outward|outflow|withdrawal|paid out"
)
# The names of instruments, which are the same for the payer and the payee.
_INSTRUMENT = re.compile(r"credit transfer|direct debit|(?:кредитов|дебетов)\w+ перевод")
_IN_MARKS = {"c", "с", "cr", "crdt", "in", "к", "k", "кт", "кр", "вх", "+"}
_OUT_MARKS = {"d", "dr", "db", "dbit", "out", "д", "дт", "дб", "исх", "-", "−"}
_STORNO = _any_of(r"сторн|storno|reversal|reversed")
_RETURN = _any_of(r"возврат|қайтар|return|refund")
_UNDONE_CREDIT = _any_of(
    r"(?:сторн\w+|возврат) (?:зачисления|поступления|прихода|входящего)"
    r"|(?:reversal|return) of (?:credit|incoming)"
)
_MONEY = _any_of(
    r"сумм|сома|эквивалент|балама|курс|бағам|комисси|масштаб|множител|коэффициент|ед\b|единиц|бірлі[кг]"
    r"|amount|equivalent|rate|fee|charge|scale|multiplier|factor|units?\b"
)
_CHARGE = _any_of(
    r"комисси|списан|вывод|выплат|исходящ|излиш|снятие|шығару|charge|fees?\b|withdrawal|payout|outgoing|excess"
)

_NEGATED = _any_of(r"не\b|not\b|\w+(?:ма|ме)(?:ды|ді|ған|ген)\b")
_NOT_MADE = _any_of(
    r"не ?(?:исполн|провед|оплач|успе|выполн|зачисл)|un(?:paid|succ)|not (?:execut|book|paid|process|complet)"
    r"|(?:орындалма|өткізілме|қабылданба|төленбе)"
)
_REJECTED = _any_of(
    r"отклон|отказ|отмен|аннулир|отозв|отзыв|ошибк|удален|забраков|возвращен|бас тарт|жойыл|қате\b|қайтарыл"
    r"|reject|rjct|declin|cancel|fail|refus|revok|void|error|returned"
)
_PENDING = _any_of(
    r"ожида|в обработке|на обработке|обрабатыва|на исполнени|в очереди|картотек|черновик|заблокир|на подпис"
    r"|приостановл|арест|на согласовани|suspended|awaiting"
    r"|күт[уі]|өңделуде|өңдеуде|орындалуда|pending|pdng|processing|in progress|(?:on )?hold\b|draft|blocked"
)
_BOOKED = re.compile(
    r"(?:(?:исполнен|проведен|выполнен|обработан|оплачен|зачислен|списан|завершен)[аоы]?|успешн(?:о|ый|ая)"
    r"|орындал(?:ды|ған)|өткізіл(?:ді|ген)|төленді|сәтті|book(?:ed)?|posted|executed|completed?|settled|processed"
    r"|paid|done|ok|success(?:ful(?:ly)?)?|acsc|банком|в банке|на счет|платеж|\W)+"
)

_TENGE = re.compile(
    r"(?:kzt|398|те[нң]ге|tenge|тг|казахстанский|национальная|қазақстан|теңгесі|kazakh\w*|[^\w$€£¥₽₺₩₹])*"
)
# In capitals only, as some are words too.
_RARER_CODES = re.compile(r"\b(?:TRY|SEK|NOK|DKK|PLN|CZK|HUF|INR|KRW|SGD|THB|GEL|AMD|AZN|TJS|TMT|SAR|QAR)\b")
_FOREIGN = re.compile(
    r"[$€£¥₽₺₩₹]|(?<![^\W_])(?:usd|eur|ru[br]|cn[yh]|gbp|chf|jpy|kgs|uzs|aed|byn|uah|cad|aud|hkd|евро|еуро|euros?|руб)\b"
    r"|(?<![^\W_])(?:доллар|долл\b|dollar|рубл[ьяеи]|ro?uble|юан[ьяе]|yuan|сом\b|фунт|франк(?:и|ах|ов)?\b)"
)
_SCALES = {
    r"тыс(?:яч\w*)?|мың|thousands?|'?000s?": Decimal(1000),
    r"млн|миллион\w*|millions?|mln|mn": Decimal(10**6),
    r"млрд|миллиард\w*|billions?|bn": Decimal(10**9),
    r"тиын\w*|тийын\w*|tiyns?": Decimal("0.01"),
}
_UNIT_LABEL = r"(?:ед\.? ?изм\w*|единиц\w+(?: измерения)?|масштаб|бірлігі|units?|scale)\W+"
_UNIT = r"\.? ?(?:of )?(?:те[нң]ге|тг|kzt|tenge|₸)"


def direction(cell: str) -> int:
    """1 for money in, -1 for money out, and 0 if the cell does not say."""
    words = _INSTRUMENT.sub("", fold(cell))
    marks = {part.strip(" .") for part in words.split("/")}
    is_in = bool(marks & _IN_MARKS or _IN.search(words))
    is_out = bool(marks & _OUT_MARKS or _OUT.search(words))
    return is_in - is_out


def is_storno(cell: str) -> bool:
    return bool(_STORNO.search(fold(cell)))


def is_return(cell: str) -> bool:
    return bool(_RETURN.search(fold(cell)))


def undoes_a_credit(cell: str) -> bool:
    """As “Сторно зачисления”, which names the direction of the payment undone, and not its own."""
    return bool(_UNDONE_CREDIT.search(fold(cell)))


def may_be_outgoing(purpose: str) -> bool:
    return is_storno(purpose) or is_return(purpose) or bool(_CHARGE.search(fold(purpose)))


def status(cell: str) -> Status | None:
    words = fold(cell)
    if _REJECTED.search(words):
        return Status.REJECTED
    if says_unbooked(words) or _NEGATED.search(words):
        return Status.PENDING
    return Status.BOOKED if re.search(r"\w", words) and _BOOKED.fullmatch(words[:100]) else None


def says_unbooked(prose: str) -> bool:
    """In a sentence, a bare “not” may be about anything."""
    return any(stems.search(fold(prose)) for stems in (_REJECTED, _PENDING, _NOT_MADE))


def speaks_of_outcome(title: str) -> bool:
    """As “Storno” or “Cancelled on” do, under which any mark at all may undo the row."""
    return is_storno(title) or is_return(title) or status(title) is not None


def speaks_of_money(title: str) -> bool:
    return bool(_MONEY.search(fold(title)))


def is_tenge(cell: str) -> bool:
    """An empty cell names no other currency."""
    return bool(_TENGE.fullmatch(fold(cell[:100])))


def foreign_currency(words: str) -> str:
    found = _FOREIGN.search(fold(words)) or _RARER_CODES.search(words)
    return found[0].upper() if found else ""


def scale(words: str, *, in_prose: bool = False) -> Decimal | None:
    """What one unit is in tenge. In prose the word must stand as a unit, and not in a name or a sum."""
    for stems, factor in _SCALES.items():
        pattern = rf"(?<![^\W_])(?:{stems})(?![^\W_])"
        if in_prose:
            pattern = (
                rf"\b(?:в|in) (?:{stems})\b|(?<![\w'.,])(?<!\d )(?:{stems}){_UNIT}"
                rf"|(?:(?:kzt|те[нң]ге),? ?|{_UNIT_LABEL})(?:{stems})\b"
            )
        if re.search(pattern, fold(words)):
            return factor
    return None
