from pathlib import Path

import pytest

from kase_portal.rehearsal.player import play
from kase_portal.rehearsal.scenario import read_scenario
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.locks import lock_order_watched, out_of_order

SCENARIOS = sorted((Path(__file__).parents[2] / "scenarios").glob("*.yaml"))


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_scenario_holds(db, path):
    with lock_order_watched() as locks:
        outcomes = play(read_scenario(path.read_bytes()))

    assert outcomes
    assert [outcome for outcome in outcomes if not outcome.ok] == []
    assert out_of_order(locks) == set(), "See docs/locks.md"
    assert_books_hold()
    assert_verifies()
