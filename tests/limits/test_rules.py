from datetime import UTC, datetime, timedelta
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from clearing.limits.rules.pressure import Share, Spell, first_large_share, unbroken
from clearing.limits.rules.shifts import Article8, Bound, Bounds, Procedure
from clearing.rules.contract import Contract
from clearing.rules.price_limit import DayLimits

CONTRACT = Contract(Decimal("0.01"), Decimal(10))
PROCEDURE = Procedure(timedelta(minutes=15), 3, Decimal(10), Decimal("0.25"))
ARTICLE_8 = Article8(
    timedelta(minutes=30), 2, Decimal(95), Decimal(50), Decimal("0.25"), Decimal("0.1"), timedelta(minutes=15)
)


def minute(number):
    return datetime(2025, 4, 7, 10, tzinfo=UTC) + timedelta(minutes=number)


@given(st.lists(st.tuples(st.integers(-5, 40), st.integers(0, 15)), max_size=8))
def test_unbroken_spells_cover_the_same_minutes_and_never_touch(orders):
    spells = [Spell(minute(start), minute(start + length)) for start, length in orders]

    joined = unbroken(spells, Spell(minute(0), minute(30)))

    def covered(by, minutes):
        return {each for each in minutes if any(start <= minute(each) < end for start, end in by)}

    assert covered(joined, range(-10, 60)) == covered(spells, range(30))
    assert all(first.end < second.start for first, second in zip(joined, joined[1:], strict=False))


def test_a_share_counts_only_inside_the_window_and_only_with_positions():
    shares = [
        Share(minute(0), 5, 5),
        Share(minute(5), 0, 0),
        Share(minute(12), 4, 9),
        Share(minute(20), 5, 10),
    ]

    assert first_large_share(shares, Decimal(50), Spell(minute(10), minute(19))) is None
    assert first_large_share(shares, Decimal(50), Spell(minute(10), minute(20))) == shares[-1]


@given(st.integers(-(10**5), 10**5), st.integers(1, 10**4), st.lists(st.sampled_from(Bound), max_size=3))
def test_2016_shifts_move_one_bound_outwards_and_never_lower_the_rate(price, limit, pressed):
    morning = DayLimits(CONTRACT, price * CONTRACT.tick, limit * CONTRACT.tick)
    bounds, rate = Bounds(morning.lower, morning.upper), morning.margin_rate
    for bound in pressed:
        move, other = PROCEDURE.move(morning, bounds, bound), Bound(-bound.value)

        assert move.bounds.at(other) == bounds.at(other)
        assert bound.value * (move.bounds.at(bound) - bounds.at(bound)) >= 0
        # PL 10: S = L_N + L_R.
        assert move.raised_rate == (abs(move.bounds.at(bound) - morning.price) + morning.limit) * 1000 >= rate
        bounds, rate = move.bounds, move.raised_rate


def test_article_8_rounds_the_increment_and_not_the_bound():
    morning = DayLimits(CONTRACT, Decimal("500.00"), Decimal("10.02"))

    move = ARTICLE_8.move(morning, Bounds(morning.lower, morning.upper), Bound.LOWER, any_debt=False)

    assert (move.bounds, move.raised_rate) == (Bounds(Decimal("487.47"), Decimal("510.02")), None)
