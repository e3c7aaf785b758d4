from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from random import Random
from unittest import mock

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction

from clearing.money import payments
from kase_portal.rehearsal.player import play
from kase_portal.rehearsal.scenario import read_scenario
from kase_portal.simulation.almanac import Almanac
from kase_portal.simulation.events import EVERY_DEAL, FUTURES, Act, Event, IfRefused
from kase_portal.simulation.market import Market, random_market
from kase_portal.simulation.shrinking import shrink
from kase_portal.simulation.trial import replay, simulate
from tests.support.clock import almaty


@contextmanager
def fresh():
    with transaction.atomic():
        yield
        connection.check_constraints()
        transaction.set_rollback(True)


@pytest.mark.parametrize("seed", [2, 6])
def test_a_short_seed_holds(db, seed):
    trial = simulate(seed, 4, fresh)

    assert trial.fault is None, trial.scenario(f"Seed {seed}")
    assert all(trial.reached[what] for what in ("late", "comparisons", "sessions"))


def failures(text):
    with fresh():
        return [outcome for outcome in play(read_scenario(text.encode())) if not outcome.ok]


def test_a_planted_fault_is_found_shrunk_and_written_as_a_scenario(db):
    market = random_market(Random(1), days=1)
    first, second = market.moments[:2]
    market = Market(market.set_up, [first, second])
    paid = Act(first, "deposit", {"id": "P1", "member": "BETA", "amount": Decimal(100)})
    price = Act(first, "security_price", {"security": "BOND", "price": Decimal(990)})
    events = [
        Event(first, FUTURES, (paid,), (paid, replace(paid, at=second, if_refused=IfRefused.NOTHING))),
        Event(first, EVERY_DEAL, (price,), (price,)),
    ]
    receive = payments.receive

    def credit_repeats(key, *args, **kwargs):
        return receive(f"{key}:{payments.Payment.objects.count()}", *args, **kwargs)

    with mock.patch.object(payments, "receive", credit_repeats):
        found = replay(market, events, fresh, only="")
        small = shrink(found, fresh, most_replays=3)
        text = small.scenario("A payment counts twice")
        assert "margin" in [outcome.fact for outcome in failures(text)]

    assert small.fault.check == "same as on time"
    assert [act.word for act in small.acts] == ["deposit", "deposit", "expect"] and len(found.acts) == 4
    assert failures(text) == []


def test_overlapping_force_majeure_counts_once_and_a_later_one_not_at_all():
    periods = [("08:00", "09:00"), ("08:30", "09:30"), ("11:15", "11:20"), ("12:00", "13:00")]
    almanac = Almanac(
        force_majeure=[tuple(almaty(f"2025-04-08 {hour}") for hour in each) for each in periods]
    )

    assert almanac.extended(almaty("2025-04-08 10:00"), almaty("2025-04-07 15:30")) == almaty(
        "2025-04-08 11:35"
    )


@pytest.mark.parametrize("option", ["--days=0", "--days=5000", "--seed=-1", "--seeds=many"])
def test_a_bad_option_is_refused_by_name(option):
    with pytest.raises(CommandError, match=option.partition("=")[0]):
        call_command("simulate", option)
