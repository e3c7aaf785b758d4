from datetime import timedelta
from decimal import Decimal
from random import Random

import pytest

from clearing.makers.rules import fees
from clearing.makers.rules.quotes import LastTrade, Measured, Requirements, SizeChange, measure
from tests.support.clock import almaty

RULES = Requirements(100, Decimal(6), Decimal(4), True, Decimal(30))


def minute(number):
    return almaty("2025-04-07 10:00") + timedelta(minutes=number)


@pytest.mark.parametrize("seed", range(30))
def test_the_replay_agrees_with_looking_at_every_minute(seed):
    luck = Random(seed)
    orders = [
        (start, start + luck.randrange(50), is_bid, luck.choice(prices), luck.choice([50, 99, 100, 100]))
        for is_bid, prices in [(True, [99, 100]), (False, [104, 106, 107])] * 6
        for start in [luck.randrange(-10, 60)]
    ]
    trades = sorted((at, luck.choice([80, 100, 100, 143])) for at in luck.sample(range(-5, 60), 4))
    halts = [(start, start + 7) for start in luck.sample(range(-5, 60), 2)]
    open_minutes = [now for now in range(60) if not any(start <= now < end for start, end in halts)]

    def complies(now, spread):
        live = [order[2:] for order in orders if order[0] <= now < order[1]]
        bid = max((price for is_bid, price, _ in live if is_bid), default=0)
        offer = min((price for is_bid, price, _ in live if not is_bid), default=0)
        last = [price for at, price in trades if at <= now][-1:]
        return (offer - bid) * 100 <= spread * bid and all(
            sum(size for _, price, size in live if price == best) >= 100
            and all(abs(best - price) * 100 <= 30 * price for price in last)
            for best in (bid, offer)
        )

    found = measure(
        (minute(0), minute(60)),
        [(minute(start), minute(end)) for start, end in halts],
        [
            SizeChange(minute(at), is_bid, Decimal(price), change)
            for start, end, is_bid, price, size in orders
            for at, change in ((start, size), (end, -size))
        ],
        [LastTrade(minute(at), Decimal(price)) for at, price in trades],
        RULES,
    )

    out = [now for now in range(60) if any(gap.start <= minute(now) < gap.end for gap in found.gaps)]
    assert out == [now for now in open_minutes if not complies(now, 6)]
    assert found.trading == timedelta(minutes=len(open_minutes))
    assert found.complied == timedelta(minutes=len(open_minutes) - len(out))
    assert found.within_normal == timedelta(minutes=sum(complies(now, 4) for now in open_minutes))


def test_a_microsecond_short_earns_nothing_and_never_shows_as_enough():
    whole, enough = timedelta(hours=5), timedelta(hours=4)
    short = enough - timedelta.resolution

    def earned(*times):
        return fees.discount(Measured(*times), Decimal(80), Decimal(50), Decimal(30)).result

    assert [earned(whole, enough, enough), earned(whole, enough, short), earned(whole, short, short)] == [
        50,
        30,
        0,
    ]
    assert earned() == 0
    assert fees.share_pct(short, whole) == Decimal("79.99")
