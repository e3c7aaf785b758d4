"""What every report is checked against. Each function raises Refusal, or returns what it found."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.models import Series, Trade, TradingAccount
from core import calendar, clock
from core.files.faults import excerpt
from core.refusals import Conflict, Refusal
from members.models import Client, Member

ID_LENGTH = 40
MOST_CONTRACTS = 10_000_000
HIGHEST_PRICE = Decimal(10) ** 9
# Asked for this many at once, it is quicker to fetch them all.
_MANY_ACCOUNTS = 500


def find_series(code: str) -> Series:
    named = Series.objects.select_related("contract_type").filter(code=code)
    if "\0" in code or (series := named.first()) is None:
        raise Refusal("unknown_series", _("There is no series %(code)s."), code=excerpt(code))
    return series


def find_trade(trade_id: str, *, locked: bool = False) -> Trade:
    trades = Trade.objects.select_for_update(no_key=True) if locked else Trade.objects.all()
    if "\0" in trade_id or (trade := trades.filter(trade_id=trade_id).first()) is None:
        raise Refusal("unknown_trade", _("There is no trade %(id)s."), id=excerpt(trade_id))
    return trade


def unknown_account(code: str) -> Refusal:
    return Refusal("unknown_account", _("There is no trading account %(code)s."), code=excerpt(code))


def reported_meanwhile() -> Conflict:
    return Conflict("reported_meanwhile", _("The same ids are being reported by another call. Try again."))


class NotFetched(LookupError):
    """`Accounts.fetch` has not been given this code."""


class Accounts:
    """Trading accounts by code. They are fetched in sets, as plain rows: one file may name thousands."""

    def __init__(self) -> None:
        self._rows: dict[str, tuple[Any, ...] | None] = {}
        self._has_all = False

    def fetch(self, codes: Iterable[str]) -> None:
        if unseen := set(codes).difference(self._rows):
            accounts = TradingAccount.objects.exclude(kind=TradingAccount.Kind.TRANSFERRED)
            if len(unseen) < _MANY_ACCOUNTS or self._has_all:
                accounts = accounts.filter(code__in=list(filter(str.isprintable, unseen)))
            else:
                self._has_all = True
            found = accounts.order_by().values_list("code", "pk", "member", "member__status", "client__state")
            self._rows |= dict.fromkeys(unseen) | {row[0]: row[1:] for row in found}

    def member_of(self, code: str) -> int:
        return self._row(code)[1]

    def trading(self, code: str) -> tuple[int, int]:
        """The ids of an account that may trade, and of its member."""
        account, member, status, client_state = self._row(code)
        if status not in Member.TRADING or (client_state and status == Member.Status.LIQUIDATING):
            message = _("%(account)s can't trade: the member's status is “%(status)s”.")
            label = Member.Status(status).label
            raise Refusal("member_not_trading", message, "CR 5.1, 22.3", account=code, status=label)
        if client_state and client_state != Client.State.REGISTERED:
            raise Refusal("client_struck_off", _("%(account)s has been struck off."), "CR 3.9", account=code)
        return account, member

    def _row(self, code: str) -> tuple[Any, ...]:
        if code not in self._rows:
            raise NotFetched(code)
        if (row := self._rows[code]) is None:
            raise unknown_account(code)
        return row


def require_trading(codes: Sequence[str]) -> list[int]:
    """The members' ids. A trade can't be taken back once a liquidation has moved the positions it made."""
    accounts = Accounts()
    accounts.fetch(codes)
    return [accounts.trading(code)[1] for code in codes]


def check_ids(ids: Sequence[str]) -> None:
    if not (all(ids) and max(map(len, ids)) <= ID_LENGTH and "".join(ids).isprintable()):
        raise Refusal("bad_id", _("An id has from 1 to %(most)s printable characters."), most=ID_LENGTH)


def check_day(day: date, last_cleared: date | None) -> None:
    if last_cleared and day <= last_cleared:
        raise Refusal("day_cleared", _("%(day)s has already been cleared."), "CR 18.5", day=day)
    if day > clock.today():
        raise Refusal("future_day", _("%(day)s has not come yet."), day=day)
    if not calendar.is_working_day(day):
        raise Refusal("day_off", _("%(day)s is not a working day."), day=day)


def check_listed(series: Series, day: date) -> None:
    over = series.state != Series.State.LIVE or day > calendar.working_day_from(series.execution_date)
    if over or (series.listed_on and day < series.listed_on):
        raise Refusal(
            "series_not_live", _("%(series)s is not traded on %(day)s."), series=series.code, day=day
        )


def check_quantity(quantity: int) -> None:
    if not 0 < quantity <= MOST_CONTRACTS:
        raise Refusal("bad_quantity", _("The quantity must be from 1 to %(most)s."), most=MOST_CONTRACTS)


def check_magnitude(price: Decimal) -> None:
    if not price.is_finite() or abs(price) > HIGHEST_PRICE:
        raise Refusal("bad_price", _("A price can't be further than %(most)s from zero."), most=HIGHEST_PRICE)


def check_price(series: Series, price: Decimal) -> None:
    check_magnitude(price)
    # Exact for a price of this magnitude, and many times quicker than fractions.
    if price % series.contract_type.tick:
        contract = series.contract
        message = _("The price %(price)s is not a multiple of the tick, %(tick)s.")
        raise Refusal("off_tick", message, price=price, tick=contract.to_tick(contract.tick))
