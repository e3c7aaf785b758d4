"""What a trade capture report (35=AE) says, and how it is answered (35=AR)."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import NamedTuple, TypeVar

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from clearing.fix.messages import Fields, Tag
from clearing.fix.models import Report
from clearing.intake import checks
from core import clock
from core.files.faults import excerpt
from core.refusals import Refusal

ECHOED = (Tag.TradeReportID, Tag.TradeReportRefID, Tag.Symbol)
_Value = TypeVar("_Value")
_NEW, _CANCEL, _CORRECT = Report.Action.NEW, Report.Action.CANCEL, Report.Action.CORRECT
# Trading systems differ in which of these three they use.
_ACTIONS = {
    Tag.TradeReportTransType: {"0": _NEW, "1": _CANCEL, "2": _CORRECT, "4": _CANCEL},
    Tag.TradeReportType: {"0": _NEW, "2": _NEW, "5": _CORRECT, "6": _CANCEL, "7": _CANCEL},
    Tag.ExecType: {"0": _NEW, "F": _NEW, "4": _CANCEL, "H": _CANCEL, "5": _CORRECT, "G": _CORRECT},
}
_EXEC_TYPES = {_NEW: "F", _CANCEL: "H", _CORRECT: "G"}
_BUY, _SELL = "1", "2"
_NUMBER = re.compile(r"(?=.{1,40}$)-?(\d+\.?\d*|\.\d+)", re.ASCII)
_TIMESTAMP = re.compile(r"20\d{6}-\d\d:\d\d:\d\d(\.\d{1,12})?", re.ASCII)
_REJECT_REASONS = {
    **dict.fromkeys(("unknown_account", "client_struck_off", "fix_sides"), "1"),
    **dict.fromkeys(("unknown_series", "series_not_live"), "2"),
    "member_not_trading": "3",
    "fix_action": "4",
}
_PLAIN_MARKS = str.maketrans({"“": '"', "”": '"', "\u00a0": " ", "\u202f": " ", "−": "-", "…": "..."})


@dataclass(frozen=True)
class Place:
    """A tag within one side of a trade. With a `role`, it is the PartyID of the party in that role."""

    tag: int
    role: str = ""

    def __str__(self) -> str:
        return f"{self.tag}:{self.role}" if self.role else str(self.tag)

    def value_in(self, side: Fields) -> str:
        if not self.role:
            return side[self.tag]
        parties = side.groups(Tag.PartyID)
        return next((party[Tag.PartyID] for party in parties if party[Tag.PartyRole] == self.role), "")


@dataclass(frozen=True)
class Dialect:
    trade_id: int = Tag.TradeReportID
    series: int = Tag.Symbol
    account: Place = Place(Tag.Account)
    client: Place | None = None
    encoding: str = ""


class Terms(NamedTuple):
    """In the order in which intake takes them."""

    time: datetime
    series: str
    buyer: str
    seller: str
    quantity: int
    price: Decimal


class Said(NamedTuple):
    """`refers_to` is an earlier report's id. A cancellation has no terms."""

    action: str
    day: date
    report_id: str
    trade_id: str
    refers_to: str
    terms: Terms | None


def read(fields: Fields, dialect: Dialect) -> Said:
    action, day = _action(fields), _parsed(fields, Tag.TradeDate, date.fromisoformat)
    report_id, refers_to = _required(fields, Tag.TradeReportID), fields[Tag.TradeReportRefID]
    # A cancellation may name its trade by the earlier report alone.
    optional = action != _NEW and refers_to
    trade_id = fields[dialect.trade_id] if optional else _required(fields, dialect.trade_id)
    if trade_id:
        checks.check_ids([trade_id])
    for tag in (Tag.TradeReportID, Tag.TradeReportRefID):
        if len(fields[tag]) > 60 or not fields[tag].isprintable():
            raise _bad_value(fields, tag)
    terms = None if action == _CANCEL else _terms(fields, dialect)
    if terms and clock.day_of(terms.time) != day:
        message = _("TradeDate (75) is %(day)s, but TransactTime (60), read as UTC, is %(time)s in Almaty.")
        raise Refusal("fix_day", message, day=day, time=terms.time)
    return Said(action, day, report_id, trade_id, refers_to, terms)


def acknowledgement(fields: Fields, refusal: Refusal | None) -> dict[int, str]:
    answer: dict[int, str] = {tag: fields[tag] for tag in ECHOED if fields[tag]}
    if refusal is None:
        return answer | {Tag.ExecType: _EXEC_TYPES[_action(fields)], Tag.TrdRptStatus: "0"}
    with translation.override("en"):
        words = f"{refusal.code}: {refusal}".translate(_PLAIN_MARKS)
    return answer | {
        Tag.ExecType: "8",
        Tag.TrdRptStatus: "1",
        Tag.TradeReportRejectReason: _REJECT_REASONS.get(refusal.code, "99"),
        Tag.Text: words.encode("ascii", "backslashreplace").decode(),
    }


def _action(fields: Fields) -> Report.Action:
    given = {tag: fields[tag] for tag in _ACTIONS if fields[tag]}
    meant = {_ACTIONS[tag].get(value) for tag, value in given.items()} - {_NEW} or {_NEW}
    if (action := meant.pop()) is None or meant:
        message = _("With %(fields)s, this is not plainly a trade, a cancellation or a correction.")
        written = ", ".join(f"{tag}={value}" for tag, value in given.items())
        raise Refusal("fix_action", message, fields=excerpt(written))
    return action


def _terms(fields: Fields, dialect: Dialect) -> Terms:
    sides = sorted(fields.groups(Tag.Side), key=lambda side: side[Tag.Side])
    if [side[Tag.Side] for side in sides] != [_BUY, _SELL]:
        raise Refusal("fix_sides", _("A report must have two sides: a buyer (54=1) and a seller (54=2)."))
    return Terms(
        _parsed(fields, Tag.TransactTime, _moment),
        _required(fields, dialect.series),
        _account(sides[0], dialect),
        _account(sides[1], dialect),
        _parsed(fields, Tag.LastQty, _whole_number),
        _parsed(fields, Tag.LastPx, _number),
    )


def _account(side: Fields, dialect: Dialect) -> str:
    if not (account := dialect.account.value_in(side)):
        message = _("The side with 54=%(side)s names no account in tag %(tag)s.")
        raise Refusal("fix_sides", message, side=side[Tag.Side], tag=str(dialect.account))
    client = dialect.client and dialect.client.value_in(side)
    return f"{account}/{client}" if client else account


def _required(fields: Fields, tag: int) -> str:
    if not fields[tag]:
        raise Refusal("fix_missing_tag", _("Tag %(tag)s is missing."), tag=str(tag))
    return fields[tag]


def _parsed(fields: Fields, tag: int, parse: Callable[[str], _Value]) -> _Value:
    try:
        return parse(_required(fields, tag))
    except ValueError:
        raise _bad_value(fields, tag) from None


def _bad_value(fields: Fields, tag: int) -> Refusal:
    message = _("“%(value)s” is not a value for tag %(tag)s.")
    return Refusal("fix_bad_value", message, value=excerpt(fields[tag]), tag=str(tag))


def _number(written: str) -> Decimal:
    """Without trailing zeros, so that 501.50 and 501.5 make the same report."""
    if not _NUMBER.fullmatch(written):
        raise ValueError(written)
    whole, _point, fraction = written.partition(".")
    return Decimal(f"{whole}.{fraction.rstrip('0') or 0}")


def _whole_number(written: str) -> int:
    if (number := _number(written)) != int(number):
        raise ValueError(written)
    return int(number)


def _moment(written: str) -> datetime:
    if not _TIMESTAMP.fullmatch(written):
        raise ValueError(written)
    return datetime.fromisoformat(f"{written[:8]}T{written[9:].replace(':', '')}").replace(tzinfo=UTC)
