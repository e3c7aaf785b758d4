"""docs/guards.md names every way of writing, with its guard or as harmless."""

import re
from collections import Counter
from pathlib import Path

import pytest

from tests.guards.ways_in import ways_in
from tests.support.factories import make_user

PAGE = Path(__file__).resolve().parents[2] / "docs/guards.md"


def listed():
    """The names in the last cell of each row of the page's tables."""
    rows = [line.split("|")[1:-1] for line in PAGE.read_text().splitlines() if line.startswith("| ")]
    assert all(cell.strip() for row in rows for cell in row), "A row of docs/guards.md has an empty cell"
    return [name for row in rows for name in re.findall(r"`([^`]+)`", row[-1])]


@pytest.fixture
def found(db):
    return ways_in(make_user(is_superuser=True))


def test_every_way_of_writing_is_in_the_manual(found):
    missing = [
        f"| WHAT IT CHANGES | ITS GUARD | `{name}` |    ({found[name]})" for name in found.keys() - listed()
    ]
    if missing:
        advice = (
            "Add these lines to docs/guards.md, or add the name to a row with the same guard. One that "
            "changes no money, margin, price or deadline goes under “Harmless”, with no guard:"
        )
        pytest.fail("\n".join([advice, *sorted(missing)]), pytrace=False)


def test_the_manual_names_each_once_and_none_that_is_gone(found):
    assert [name for name, times in Counter(listed()).items() if times > 1 or name not in found] == []


def test_the_walk_finds_each_kind_of_way_and_no_page_that_only_shows(found):
    writers = {
        "transfers:new",
        "repo:offer?do=decline",
        "admin:core_dayoverride_delete",
        "admin:clearing_series_change",
        "admin:members_invoice_pay",
        "admin:run_session",
        "api:feed-trades",
        "PUT api:user_roles",
        "set_language",
        "file:trades",
        "command:restore",
    }
    assert writers <= found.keys()
    assert not {"repo:offer", "admin:members_invoice_change", "admin:clearing_series_delete"} & found.keys()
