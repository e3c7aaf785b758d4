import gc

import pytest
from django.utils import translation
from hypothesis import settings

from tests.support.clock import *  # noqa: F403
from tests.support.database import *  # noqa: F403
from tests.support.exchange import *  # noqa: F403

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("seeded")

# The ORM makes objects by the million, and few of them are cycles.
gc.set_threshold(50_000)

SLOW_FOLDERS = ("faults", "whole", "rehearsal", "runtime", "fix", "release")


def pytest_collection_modifyitems(items):
    """The long files go first, so that no process is left to finish one alone.

    The very first migrates a database of its own, while another process migrates the tests'.
    """
    items.sort(
        key=lambda item: (item.path.name != "test_moving_in.py", item.path.parent.name not in SLOW_FOLDERS)
    )


@pytest.fixture(autouse=True)
def in_english():
    """A request leaves its reader's language active in the thread that made it."""
    translation.deactivate()
