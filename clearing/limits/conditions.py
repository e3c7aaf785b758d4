"""The market as an order check needs it, remembered until the database's stamp changes."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from clearing.defaults import halts
from clearing.limits.selectors import listed_shifts
from clearing.market import days
from clearing.market.live import SeriesDay, margin_model, market_on
from clearing.money import balances
from clearing.rules.initial_margin import MarginModel
from clearing.transfers.orders import accepted
from core import calendar, clock
from core.snapshot import snapshot
from members.models import Member


@dataclass(frozen=True)
class Conditions:
    """Whatever is added here must come from a table that `database` watches."""

    stamp: str | None
    day: date
    # None on a day off, and once the day has been cleared.
    hours: tuple[datetime, datetime] | None
    market: dict[str, SeriesDay]
    codes: dict[int, str]
    model: MarginModel
    halted_until: datetime | None
    may_be_suspended: bool
    # By member id, for those with an accepted transfer.
    reserved: dict[int, Decimal]


_remembered: Conditions | None = None


def conditions(stamp: str | None, day: date) -> Conditions:
    """Read after the stamp was, so they are at least as new as it is."""
    global _remembered
    known = _remembered
    if known is None or stamp is None or (known.stamp, known.day) != (stamp, day):
        known = _remembered = _read(stamp, day)
    return known


@snapshot()
def _read(stamp: str | None, day: date) -> Conditions:
    market = market_on(day)
    is_traded = calendar.is_working_day(day) and not days.is_cleared(day)
    transferring = Member.objects.filter(pk__in=accepted().values("member"))
    return Conditions(
        stamp=stamp,
        day=day,
        hours=(days.opens_at(day), days.closes_at(day)) if is_traded else None,
        market=market,
        codes={item.series.pk: code for code, item in market.items()},
        model=margin_model(day, market),
        halted_until=max(
            (shift.halt_until for shift in listed_shifts(day) if shift.halt_until), default=None
        ),
        may_be_suspended=halts.not_ended(clock.at(day)).exists(),
        reserved=balances.reserved_margins(list(transferring)),
    )
