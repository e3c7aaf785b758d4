"""The market that is measured: the same for the same size, on every run."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import combinations
from pathlib import Path
from random import Random

from django.db import transaction

from clearing.market import days, listing
from clearing.models import ContractType, Series, TradingAccount
from clearing.money import accounts
from core import clock
from members.models import Client, Member

DAY_BEFORE, DAY = date(2025, 4, 7), date(2025, 4, 8)
QUIET_MEMBERS_TRADES = 10
_QUARTERS = ((2025, 6), (2025, 9), (2025, 12), (2026, 3))
# Tick, tick value and starting price, taken in turn by the contract types.
_CONTRACTS = (("0.01", "10", "520"), ("0.1", "5", "5600"), ("0.0001", "1", "6.25"), ("1", "1", "21000"))
_TICKS_EITHER_WAY = 300
_MOST_CONTRACTS = 100
_MARGIN = Decimal(10) ** 11


@dataclass(frozen=True)
class Market:
    trades: int
    members: int = 100
    clients: int = 20_000
    contract_types: int = 10

    @property
    def member_codes(self) -> list[str]:
        """The largest first. The last makes ten trades a day."""
        return [f"M{number:03}" for number in range(1, self.members + 1)]

    @property
    def trades_the_day_before(self) -> int:
        return self.trades // 5


def midday(day: date) -> datetime:
    return clock.at(day, time(13))


@transaction.atomic
def open_market(market: Market) -> None:
    with clock.frozen(clock.at(DAY_BEFORE, time(9))):
        types = [_list_contracts(number) for number in range(market.contract_types)]
        members = [
            accounts.enrol(Member(code=code, name=f"{code} JSC", repo_admitted=True), types, _MARGIN)
            for code in market.member_codes
        ]
        _register_clients(members[:-1], market.clients)


def write_trades(path: Path, market: Market, day: date, count: int) -> Path:
    with path.open("w", encoding="ascii") as file:
        file.write("trade_id,time,series,buyer,seller,quantity,price\n")
        file.writelines(_trades(market, day, count))
    return path


def _list_contracts(number: int) -> ContractType:
    tick, tick_value, price = map(Decimal, _CONTRACTS[number % len(_CONTRACTS)])
    contract_type = listing.list_contract_type(
        f"ASSET{chr(ord('A') + number)}",
        tick=tick,
        tick_value=tick_value,
        # Paying in for every type would only slow the building of the market.
        guarantee=Decimal(0 if number else 2_000_000),
        maintenance_pct=Decimal(75),
    )
    limit = 1000 * tick
    listed = [
        listing.list_series(code, contract_type, execution_date=day, starting_price=price, price_limit=limit)
        for code, day in (listing.quarterly_series(contract_type, *quarter) for quarter in _QUARTERS)
    ]
    for (near, first), (far, second) in combinations(enumerate(listed), 2):
        listing.set_spread_rate(first, second, 300 * tick_value * (far - near))
    return contract_type


def _register_clients(members: list[Member], count: int) -> None:
    """The nth member has 1/n as many as the first. Their accounts are opened in no order, as over years."""
    weights = [1 / rank for rank in range(1, len(members) + 1)]
    owners = Random(0).choices(members, weights, k=count)
    clients = Client.objects.bulk_create(
        Client(member=member, code=f"C{number}", name=f"Client {number}")
        for number, member in enumerate(owners, 1)
    )
    TradingAccount.objects.bulk_create(
        TradingAccount(
            code=client.trading_code, member=client.member, kind=TradingAccount.Kind.CLIENT, client=client
        )
        for client in clients
    )


def _trades(market: Market, day: date, count: int) -> Iterator[str]:
    """Any account is as likely to trade any series, which gives the session the most positions to keep."""
    random, quiet = Random(day.toordinal()), market.member_codes[-1]
    codes = list(TradingAccount.objects.exclude(code=quiet).values_list("code", flat=True))
    quoted = [
        (series.code, _prices(series, day)) for series in Series.objects.select_related("contract_type")
    ]
    opens, closes = days.opens_at(day), days.closes_at(day)
    seconds = int((closes - opens).total_seconds())
    times = [f"{opens + timedelta(seconds=second):%Y-%m-%d %H:%M:%S}" for second in range(seconds)]
    first_id = int(f"{day:%y%j}") * 10**7
    quiet_rows = set(random.sample(range(count), QUIET_MEMBERS_TRADES))
    draws = zip(
        random.choices(quoted, k=count),
        random.choices(range(len(codes)), k=count),
        random.choices(range(1, len(codes)), k=count),
        random.choices(range(1, _MOST_CONTRACTS + 1), k=count),
        random.choices(range(2 * _TICKS_EITHER_WAY + 1), k=count),
        strict=True,
    )
    for row, ((series, prices), first, apart, quantity, step) in enumerate(draws):
        buyer, seller = codes[first], codes[first - apart]
        if row in quiet_rows:
            buyer, seller = (quiet, seller) if row % 2 else (buyer, quiet)
        moment = times[row * seconds // count]
        yield f"{first_id + row},{moment},{series},{buyer},{seller},{quantity},{prices[step]}\n"


def _prices(series: Series, day: date) -> list[str]:
    """The middle moves from day to day, so that carried positions gain or lose."""
    contract = series.contract
    middle = Random(f"{series.code} {day}").randint(-_TICKS_EITHER_WAY, _TICKS_EITHER_WAY)
    steps = range(middle - _TICKS_EITHER_WAY, middle + _TICKS_EITHER_WAY + 1)
    return [f"{contract.to_tick(series.starting_price + step * contract.tick):f}" for step in steps]
