import pytest
from django_fsm import ConcurrentTransition

from core import audit
from core.roles import Role
from members.models import Invoice, Member
from tests.kit.sample_site import InvoiceAdmin, MemberAdmin, make_invoice, site
from tests.support.factories import make_member, make_user

NO_INLINES = {"invoices-TOTAL_FORMS": 0, "invoices-INITIAL_FORMS": 0}


@pytest.fixture
def invoice(sample_site):
    return make_invoice(make_member(), "one")


def rename(client, member, name):
    return client.post(f"/admin/members/member/{member.pk}/change/", {"name": name, **NO_INLINES})


def test_any_staff_role_views_and_only_write_roles_change(client, invoice):
    member = invoice.member
    client.force_login(make_user(None, Role.AUDITOR))
    assert client.get(f"/admin/members/member/{member.pk}/change/").status_code == 200
    assert rename(client, member, "New").status_code == 403
    client.force_login(make_user(None, Role.MEMBERSHIP, username="membership"))
    assert rename(client, member, "New").status_code == 302
    event = audit.history(member).get()
    assert (event.actor, event.details["changes"]) == (
        "membership",
        {"name": {"from": "ALFA JSC", "to": "New"}},
    )
    assert client.post(f"/admin/members/member/{member.pk}/delete/", {"post": "yes"}).status_code == 403


def test_a_refused_edit_is_undone_and_keeps_the_form(client, invoice):
    client.force_login(make_user(None, Role.MEMBERSHIP))
    html = rename(client, invoice.member, "Refused").text
    assert "Not that name. (CR 2.2)" in html and 'value="Refused"' in html
    assert Member.objects.get().name == "ALFA JSC"


def test_an_edit_never_writes_the_state(invoice):
    invoice.cancel()
    invoice.key = "edited"
    InvoiceAdmin(Invoice, site).save_model(None, invoice, None, change=True)
    assert Invoice.objects.values_list("key", "state").get() == ("edited", "unpaid")


def test_a_stale_save_is_a_message(client, invoice, monkeypatch):
    def stale(*args):
        raise ConcurrentTransition

    monkeypatch.setattr(MemberAdmin, "save_model", stale)
    client.force_login(make_user(None, Role.MEMBERSHIP))
    assert "Someone else has just changed" in rename(client, invoice.member, "New").text


def test_a_row_action_shows_its_effect_and_runs_on_post(client, invoice):
    row = f"/admin/members/invoice/{invoice.pk}/"
    client.force_login(make_user(None, Role.CLEARING))
    assert f"{row}do/cancel/" in client.get(f"{row}change/").text
    assert "1,250.00" in client.get(f"{row}do/cancel/").text
    assert Invoice.objects.get().state == "unpaid"
    assert f"{row}do/cancel/" not in client.post(f"{row}do/cancel/", follow=True).text
    assert Invoice.objects.get().state == "cancelled"
    assert client.post(f"{row}do/cancel/").status_code == 422
    assert client.get("/admin/members/invoice/none/do/cancel/").status_code == 404


def test_a_list_action_needs_its_own_roles(client, invoice):
    url = "/admin/members/invoice/do/fine/"
    client.force_login(make_user(None, Role.CLEARING))
    assert url not in client.get("/admin/members/invoice/").text
    assert client.post(url, {"amount": "5"}).status_code == 403
    client.force_login(make_user(None, Role.RISK))
    assert "Everyone is fined." in client.post(url, {"amount": "5"}, follow=True).text
    assert Invoice.objects.get(key="ALFA").amount == 5


def test_a_list_formats_its_fields_sorts_and_exports_what_is_filtered(client, invoice):
    make_invoice(invoice.member, "two", "7.00")
    client.force_login(make_user(None, Role.AUDITOR))
    listed = client.get("/admin/members/invoice/?o=-4")
    assert "1,250.00\u00a0₸" in listed.text and "Late report" in listed.text
    assert [row.key for row in listed.context_data["cl"].result_list] == ["one", "two"]
    header, row = client.get("/admin/members/invoice/export.csv?q=two").text.splitlines()
    assert header.endswith("Amount,Left,State") and row.endswith("7.00,7.00,Unpaid")
    client.force_login(make_user(invoice.member))
    assert client.get("/admin/members/invoice/export.csv", follow=True).status_code == 403


def listed_keys(client, **query):
    answer = client.get("/admin/members/invoice/", query)
    return sorted(row.key for row in answer.context_data["cl"].result_list)


def test_a_list_is_searched_by_number_and_an_empty_filter_means_all(client, invoice):
    make_invoice(invoice.member, "two", "7.00")
    client.force_login(make_user(None, Role.AUDITOR))
    assert listed_keys(client, q=invoice.number.lower(), state__exact="") == ["one"]
    assert listed_keys(client, q=invoice.number.replace("INV", "TR")) == []
    assert listed_keys(client, q="", state__exact="", page="1") == ["one", "two"]
    assert listed_keys(client, page="2") == []
