"""A statement as read from a file, whatever its format. Amounts are tenge, positive into the account."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal


@dataclass(frozen=True)
class Movement:
    """The party is the payer of a credit, or the beneficiary of a debit.

    `reference` is the bank's own, and `number` the payer's. `at` is None if the bank gave no time of day.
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


@dataclass
class Content:
    """`accounts` are all that the file names as its own, and `days` the ends of its stated period."""

    format: str
    movements: list[Movement] = field(default_factory=list)
    pending: list[Decimal] = field(default_factory=list)
    accounts: set[str] = field(default_factory=set)
    days: list[date] = field(default_factory=list)
    opening: Decimal | None = None
    closing: Decimal | None = None

    @property
    def period(self) -> tuple[date, date]:
        days = [*self.days, *(movement.day for movement in self.movements)]
        return min(days), max(days)
