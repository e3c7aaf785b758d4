from io import BytesIO

import pytest
from django.core.exceptions import ImproperlyConfigured
from openpyxl import load_workbook

from core import web
from core.roles import Role
from core.web import exports, paging
from members.models import Invoice
from tests.kit.sample_site import make_invoice
from tests.support.clock import almaty
from tests.support.factories import make_member, make_user


def keys(response):
    return [row.key for row in response.context_data["table"].rows]


def test_a_member_sees_and_exports_only_its_own_rows(client, alfa):
    make_invoice(alfa, "ours")
    make_invoice(make_member("BETA"), "theirs")
    assert keys(client.get("/sample/")) == ["ours"]
    exported = client.get("/sample/?export=csv").text
    assert "ours" in exported and "theirs" not in exported


def test_a_member_page_opens_to_nobody_else(client, sample_site):
    assert client.get("/sample/").url.endswith("?next=/sample/")
    client.force_login(make_user(None, Role.CLEARING))
    assert client.get("/sample/").status_code == 403


@pytest.mark.parametrize("bases", [(web.ListPage,), (web.PublicPage, web.ListPage)])
def test_a_page_that_does_not_say_who_sees_what_fails(rf, db, bases):
    request = rf.get("/")
    request.user = make_user()
    with pytest.raises(ImproperlyConfigured):
        type("Careless", bases, {"model": Invoice}).as_view()(request)


def test_search_and_filters_narrow_together(client, alfa):
    make_invoice(alfa, "apple fee", kind="repo_fees")
    make_invoice(alfa, "apple fine")
    make_invoice(alfa, "pear fine")
    assert keys(client.get("/sample/?q=APPLE&kind=fine")) == ["apple fine"]


def test_a_date_range_takes_whole_almaty_days(client, alfa):
    for moment in ("2025-04-06 23:59", "2025-04-07 00:00", "2025-04-07 23:59", "2025-04-08 00:00"):
        make_invoice(alfa, moment, issued_at=almaty(moment))
    found = keys(client.get("/sample/?issued_at_from=2025-04-07&issued_at_to=2025-04-07"))
    assert found == ["2025-04-07 23:59", "2025-04-07 00:00"]


@pytest.mark.parametrize("query", ["issued_at_from=soon", "issued_at_from=0001-01-01", "kind=x", "q=%00"])
def test_a_bad_filter_is_explained_and_shows_nothing(client, alfa, query):
    make_invoice(alfa, "one")
    response = client.get(f"/sample/?{query}&export=csv")
    assert keys(response) == [] and "k-error" in response.text


def test_paging_keeps_filters_and_stops_counting(client, alfa, monkeypatch):
    for number in range(7):
        make_invoice(alfa, f"n{number}")
    second = client.get("/sample/?kind=fine&page=2")
    assert keys(second) == ["n3", "n2", "n1"]
    assert "Rows 4–6 of 7" in second.text and "?kind=fine&amp;page=3" in second.text
    assert keys(client.get("/sample/?page=-1")) == ["n6", "n5", "n4"]
    monkeypatch.setattr(paging, "COUNTED_ROWS", 5)
    assert "Rows 1–3 of more than 5" in client.get("/sample/").text


def test_an_export_has_every_page_with_numbers_as_numbers(client, alfa):
    for number in range(5):
        make_invoice(alfa, f"n{number}", "10.50")
    rows = list(load_workbook(BytesIO(client.get("/sample/?export=xlsx").content)).active.values)
    assert [row[5:] for row in rows] == [("Amount", "State"), *[(10.5, "Unpaid")] * 5]


def test_an_export_past_the_limit_is_refused(client, alfa, monkeypatch):
    monkeypatch.setattr(exports, "MAX_EXPORT_ROWS", 1)
    make_invoice(alfa, "one")
    assert client.get("/sample/?export=csv").status_code == 200
    make_invoice(alfa, "two")
    assert "Narrow the list" in client.get("/sample/?export=csv").text


def test_users_text_stays_text(client, alfa):
    make_invoice(alfa, "<b>bold</b>")
    assert "&lt;b&gt;bold" in client.get("/sample/").text
