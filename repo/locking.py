"""One lock for the whole repo market. It puts simultaneous orders in a line and rules out deadlocks."""

from typing import TypeVar

from django.db.models import Model

from core.states import lock, lock_name

Row = TypeVar("Row", bound=Model)


def lock_market() -> None:
    """Take it first in every service, but after `ledger.lock_books()` where that is needed too."""
    lock_name("repo")


def fresh(row: Row) -> Row:
    """Takes the market's lock, and gives the row as it now stands."""
    lock_market()
    return lock(row)
