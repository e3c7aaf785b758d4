from pathlib import Path

import pytest

from kase_portal.rehearsal.player import play
from kase_portal.rehearsal.scenario import read_scenario
from tests.support.books import assert_books_hold, assert_verifies

SCENARIOS = sorted((Path(__file__).parents[2] / "scenarios").glob("*.yaml"))


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_scenario_holds(db, path):
    outcomes = play(read_scenario(path.read_bytes()))

    assert outcomes
    assert [outcome for outcome in outcomes if not outcome.ok] == []
    assert_books_hold()
    assert_verifies()
