"""A statement as read from a file, whatever its format. Amounts are tenge, positive into the account."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum


class Doubt(StrEnum):
    """Something in the file that keeps a payment from being credited by itself."""

    FOR_ANOTHER = "for_another"
    CONVERTED = "converted"
    CUT_PURPOSE = "cut_purpose"
    TWICE = "twice"


@dataclass(frozen=True)
class Holder:
    """What tells our own side of a payment from the other."""

    ibans: frozenset[str] = frozenset()
    bins: frozenset[str] = frozenset()

    def is_party(self, iban: str, bin: str) -> bool:
        return iban in self.ibans if iban else bin in self.bins


@dataclass(frozen=True)
class Movement:
    """The party is the payer of a credit, or the beneficiary of a debit.

    `reference` is the bank's own, and `number` the payer's. `at` is None if the bank gave no time of day.
    A reversal keeps the party of the payment that it undoes.
    """

    day: date
    amount: Decimal
    at: datetime | None = None
    party: str = ""
    bin: str = ""
    iban: str = ""
    purpose: str = ""
    reference: str = ""
    number: str = ""
    is_reversal: bool = False
    # Left out of the repr, of which stored statements have a digest.
    entry_id: str = field(default="", repr=False)
    transaction_id: str = field(default="", repr=False)
    value_day: date | None = field(default=None, repr=False)
    doubt: str = field(default="", repr=False)


@dataclass
class Content:
    """`accounts` are all that the file names as its own, and `days` the ends of its stated period.

    `read_for` is set if the lines' direction depends on whose account it is, and the file does not say.
    """

    format: str
    movements: list[Movement] = field(default_factory=list)
    pending: list[Decimal] = field(default_factory=list)
    accounts: set[str] = field(default_factory=set)
    days: list[date] = field(default_factory=list)
    opening: Decimal | None = None
    closing: Decimal | None = None
    rejected: list[Decimal] = field(default_factory=list)
    read_for: "Callable[[Holder], Content] | None" = field(default=None, compare=False)

    @property
    def period(self) -> tuple[date, date]:
        days = [*self.days, *(movement.day for movement in self.movements)]
        return min(days), max(days)
