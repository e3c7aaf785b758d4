"""Stands in for the trading system and the banks: prices wander, and firms trade towards what they want."""

from collections import defaultdict
from datetime import date, time, timedelta
from decimal import Decimal
from math import ceil
from random import Random

from clearing import intake
from clearing.market import days, positions
from clearing.market.live import SeriesDay, market_on
from clearing.models import MarginCall, Order, Payment, TradingAccount
from clearing.money import margin_calls, payments
from core import clock
from kase_portal.demo import cast
from kase_portal.demo.script import dice
from members.models import Client, Member, Suspension

# The story's moves, by day and contract type. Only the process that plays the history knows them.
PLANNED_MOVES: dict[tuple[date, str], Decimal] = {}

DAILY_VOLATILITY = {"USDKZT": 0.002, "INKASE": 0.007}
# The net position that each firm wants in a type's nearest series. Each type's sum to zero.
APPETITES = {
    "USDKZT": {"ALFA": -1400, "BETA": 2200, "DLTA": 900, "GAMA": -2400, "SGMA": 700},
    "INKASE": {"ALFA": 120, "BETA": -160, "DLTA": 140, "GAMA": 0, "SGMA": -100},
}
# In the later series they hold a part of the opposite, which makes spreads.
LATER_SERIES_SHARE = -0.1


def fair_price(item: SeriesDay, day: date) -> Decimal:
    """Where the series trades on the day: within its limits, unless the story says otherwise."""
    code = item.series.contract_type.code
    wander = Decimal(dice(day, code).gauss(0, DAILY_VOLATILITY.get(code, 0.003)))
    return _allowed(item, day, item.price * (1 + PLANNED_MOVES.get((day, code), wander)))


def trade(day: date, start: time, end: time) -> None:
    accounts = _accounts(day)
    if len(accounts) < 2:
        return
    luck, held = dice(day, start), positions.holdings()
    seconds = int((clock.at(day, end) - clock.at(day, start)).total_seconds())
    deals, seen_types = [], set()
    for item in _traded_series(day):
        code, contract_type = item.series.code, item.series.contract_type.code
        is_nearest = contract_type not in seen_types
        seen_types.add(contract_type)
        wanted = APPETITES.get(contract_type, {})
        gaps = {
            firm: round(wanted.get(firm, 0) * (1 if is_nearest else LATER_SERIES_SHARE))
            - held.get(firm, {}).get(code, positions.Holding()).net
            for firm in accounts
        }
        price = fair_price(item, day)
        for _number in range(luck.randint(7, 12) if is_nearest else luck.randint(2, 4)):
            buyer, seller, quantity = _match(gaps, luck)
            deals.append(
                (
                    clock.at(day, start) + timedelta(seconds=luck.randrange(seconds)),
                    code,
                    luck.choice(accounts[buyer]),
                    luck.choice(accounts[seller]),
                    quantity,
                    _allowed(item, day, price * Decimal(luck.gauss(1, 0.0005))),
                )
            )
    intake.report_trades(
        intake.TradeRow(number, f"{day:%y%m%d}-{start:%H%M}{number:03}", *deal)
        for number, deal in enumerate(sorted(deals), 1)
    )


def quote(day: date, hour: time) -> None:
    """A bid and an offer in each series, which stand until the close."""
    firms, luck = list(_accounts(day)), dice(day, "quotes")
    for item in _traded_series(day) if firms else ():
        price = fair_price(item, day)
        for side, away in ((Order.Side.BUY, "0.998"), (Order.Side.SELL, "1.002")):
            quoted = item.series.contract.to_tick(price * Decimal(away))
            if item.lower < quoted < item.upper:
                order_id = f"Q-{item.series.pk}-{side}"
                size = 10 * luck.randint(3, 12)
                firm = luck.choice(firms)
                intake.place_order(order_id, clock.at(day, hour), firm, item.series.code, side, size, quoted)


def pay_top_up(call: MarginCall, round_up_to: Decimal = Decimal("0.01")) -> None:
    if remaining := margin_calls.remaining(call):
        amount = ceil(remaining / round_up_to) * round_up_to
        key = f"demo:call:{call.pk}:{Payment.objects.count()}"
        payments.receive(key, call.member, amount, Payment.Purpose.MARGIN)


def _match(gaps: dict[str, int], luck: Random) -> tuple[str, str, int]:
    """Two firms meet. The one that is further below the position it wants buys."""
    seller, buyer = sorted(luck.sample(sorted(gaps), 2), key=gaps.__getitem__)
    quantity = luck.randint(2, 25) + min((gaps[buyer] - gaps[seller]) // 12, luck.randint(120, 200))
    gaps[buyer] -= quantity
    gaps[seller] += quantity
    return buyer, seller, quantity


def _allowed(item: SeriesDay, day: date, price: Decimal) -> Decimal:
    if (day, item.series.contract_type.code) not in PLANNED_MOVES:
        price = min(max(price, item.lower), item.upper)
    return item.series.contract.to_tick(price)


def _traded_series(day: date) -> list[SeriesDay]:
    if days.is_cleared(day):
        return []
    return [item for item in market_on(day).values() if day < item.series.execution_date]


def _accounts(day: date) -> dict[str, list[str]]:
    """The account codes of the main cast's firms that may trade."""
    able = TradingAccount.objects.filter(
        member__code__in=[firm.code for firm in cast.FIRMS], member__status=Member.Status.ACTIVE
    ).exclude(member__in=Suspension.in_force(day).values("member"))
    able = able.exclude(kind=TradingAccount.Kind.TRANSFERRED).exclude(client__state=Client.State.STRUCK_OFF)
    found = defaultdict(list)
    for firm, code in able.values_list("member__code", "code"):
        found[firm].append(code)
    return found
