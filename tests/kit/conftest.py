import pytest

from tests.support.factories import make_member, make_user


@pytest.fixture
def sample_site(settings, db):
    settings.ROOT_URLCONF = "tests.kit.sample_site"


@pytest.fixture
def alfa(sample_site, client):
    """A member whose operator is signed in."""
    member = make_member("ALFA")
    client.force_login(make_user(member))
    return member
