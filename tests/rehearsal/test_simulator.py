from contextlib import contextmanager
from unittest import mock

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction

from clearing.money import payments
from kase_portal.rehearsal.player import play
from kase_portal.rehearsal.scenario import read_scenario
from kase_portal.simulation.almanac import Almanac
from kase_portal.simulation.shrinking import shrink
from kase_portal.simulation.trial import simulate
from tests.support.clock import almaty


@contextmanager
def fresh():
    with transaction.atomic():
        yield
        connection.check_constraints()
        transaction.set_rollback(True)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_short_seed_holds(db, seed):
    trial = simulate(seed, 5, fresh)

    assert trial.fault is None, trial.scenario(f"Seed {seed}")
    assert all(trial.reached[what] for what in ("late", "comparisons", "margin calls"))


def failures(text):
    with fresh():
        return [outcome for outcome in play(read_scenario(text.encode())) if not outcome.ok]


def test_a_planted_fault_is_found_shrunk_and_written_as_a_scenario(db):
    receive = payments.receive

    def credit_repeats(key, *args, **kwargs):
        return receive(f"{key}:{payments.Payment.objects.count()}", *args, **kwargs)

    with mock.patch.object(payments, "receive", credit_repeats):
        found = simulate(1, 1, fresh)
        small = shrink(found, fresh, most_replays=12)
        text = small.scenario("A payment counts twice")
        assert "margin" in [outcome.fact for outcome in failures(text)]

    assert small.fault.check == "same as on time"
    assert len(small.acts) < len(found.acts)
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
