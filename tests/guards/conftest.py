import pytest

from core.roles import WORKING_STAFF
from tests.pages.conftest import cleared, signed_in, traded  # noqa: F401
from tests.support.factories import make_user


@pytest.fixture
def clerk(db):
    """One person who holds every working role."""
    return signed_in(make_user(None, *WORKING_STAFF, username="clerk"))
