import pytest

from core.roles import Role
from kase_portal.search.results import search
from tests.pages.conftest import SERIES, signed_in, words
from tests.pages.test_member_pages import make_invoice
from tests.support.factories import make_user


def names(text, user):
    return [str(hit.name) for hit in search(text, user).hits]


def test_it_finds_numbers_names_and_sums_however_they_are_typed(cleared):
    user, invoice = cleared.user, make_invoice(cleared.alfa)
    for typed in (invoice.number, f"inv {invoice.pk}", f"№ {invoice.pk}"):
        assert invoice.number in names(typed, user), typed
    for typed in ("700000", "700 000,00 ₸", "700,000", "700,000.00", "-700000 тг"):
        assert "20250407-ALFA" in names(typed, user), typed
    for typed, name in [("t1", "T1"), ("usdkzt", SERIES), ("alfa/c1", "ALFA/C1"), ("transfers", "Transfers")]:
        assert name in names(typed, user), typed
    for hit in [hit for typed in ("alfa", "T1", "1400000", "700000") for hit in search(typed, user).hits]:
        assert cleared.member.get(hit.url).status_code == 200, hit


def test_each_user_finds_only_what_it_may_see(cleared):
    invoice, auditor = make_invoice(cleared.beta), make_user(None, Role.AUDITOR)
    depository = make_user(None, Role.DEPOSITORY)
    for typed in ("BETA", "SECRET", "T3", invoice.number):
        assert names(typed, cleared.user) == names(typed, depository) == [], typed
        assert names(typed, auditor), typed
    assert "BETA" not in words(cleared.member.get("/search/?q=T1"))
    assert signed_in(depository).get("/api/v1/search/?q=ALFA").status_code == 403


@pytest.mark.parametrize("typed", ["<b>%_'\\", "\0", "9" * 100, "x" * 101, "1e999 NaN"])
def test_odd_text_is_only_text(client, db, typed):
    assert client.get("/search/", {"q": typed}).status_code == 302
    client.force_login(make_user())
    assert "<b>%" not in words(client.get("/search/", {"q": typed}))
