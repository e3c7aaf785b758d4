"""A message's fields as text. QuickFIX has checked its form; nothing here passes through a float."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from core.files.faults import printable

_FIELD = re.compile(rb"(\d{1,9})=([^\x01]*)\x01")
# Each of these gives the length of the next field, which may hold any byte.
_LENGTH_TAGS = frozenset({90, 93, 95, 212, 348, 350, 352, 354, 356, 358, 360, 362, 364, 445, 618, 621})


class Tag(IntEnum):
    Account = 1
    LastPx = 31
    LastQty = 32
    MsgSeqNum = 34
    MsgType = 35
    RefSeqNum = 45
    Side = 54
    Symbol = 55
    Text = 58
    TransactTime = 60
    TradeDate = 75
    TestReqID = 112
    ExecType = 150
    SubscriptionRequestType = 263
    RefTagID = 371
    RefMsgType = 372
    BusinessRejectReason = 380
    PartyID = 448
    PartyRole = 452
    TradeReportTransType = 487
    Username = 553
    Password = 554
    TradeRequestID = 568
    TradeRequestType = 569
    TradeReportID = 571
    TradeReportRefID = 572
    TradeRequestStatus = 750
    TradeReportRejectReason = 751
    TradeReportType = 856
    TrdRptStatus = 939


@dataclass(frozen=True)
class Fields:
    pairs: list[tuple[int, str]]

    @classmethod
    def read(cls, message: bytes, encoding: str = "") -> "Fields":
        """With no encoding, it is UTF-8 if it can be, and else Windows-1251."""
        pairs = list(_split(message))
        encoding = encoding or ("utf-8" if all(_is_utf8(value) for _tag, value in pairs) else "cp1251")
        return cls([(tag, value.decode(encoding, "replace")) for tag, value in pairs])

    def __getitem__(self, tag: int) -> str:
        """Its first value, or nothing."""
        return self._first.get(tag, "")

    def __str__(self) -> str:
        return printable("|".join(f"{tag}={value}" for tag, value in self.pairs))

    def groups(self, opening_tag: int) -> list["Fields"]:
        """Each runs from that tag to its next occurrence."""
        starts = [at for at, (tag, _value) in enumerate(self.pairs) if tag == opening_tag]
        return [
            Fields(self.pairs[start:end]) for start, end in zip(starts, [*starts[1:], None], strict=False)
        ]

    @cached_property
    def _first(self) -> dict[int, str]:
        return dict(reversed(self.pairs))


def _split(message: bytes) -> Iterator[tuple[int, bytes]]:
    at, length = 0, None
    while found := _FIELD.match(message, at):
        tag, start = int(found[1]), found.start(2)
        end = found.end(2) if length is None else start + length
        yield tag, (value := message[start:end])
        at, length = end + 1, int(value[:9]) if tag in _LENGTH_TAGS and value.isdigit() else None


def _is_utf8(value: bytes) -> bool:
    return value.isascii() or value.decode(errors="ignore").encode() == value
