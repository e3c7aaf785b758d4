import re

import pytest
from django.contrib import admin
from django.urls import reverse

from core.models import Decision
from core.roles import Role
from members.models import Invoice
from repo.models import Ban, CorporateAction, Instrument, Order
from repo.running import compensation
from repo.settlement import reports
from tests.repo.support import again
from tests.support.factories import make_decision, make_user


def reviewed(client, url, entries):
    """Sends a form that has a second step. Gives the text of that step."""
    text = client.post(url, entries).text
    fingerprint = re.search(r'name="_reviewed" value="(\w+)"', text)[1]
    assert client.post(url, entries | {"_reviewed": fingerprint}).status_code == 302
    return text


@pytest.fixture
def busy(market):
    deal = market.opened()
    reports.fail_due_leg(failed := market.direct(), "seller")
    market.price("760")
    compensation.demand(deal, "buyer")
    return deal, failed.claims.get(), market.offer("BETA", "ALFA"), market.automatic().party("seller").order


def test_a_members_pages_show_its_own_and_no_others(market, client, busy):
    deal, claim, offer, order = busy
    own = [row.get_absolute_url() for row in busy]
    own += [reverse(f"repo:{name}", args=[deal.pk]) for name in ("certificate", "certificate_pdf")]
    own += [reverse("repo:act", args=[deal.pk, "pay-compensation"]), reverse("repo:accept", args=[offer.pk])]
    names = (
        "deals",
        "closings",
        "offers",
        "new_offer",
        "market",
        "orders",
        "claims",
        "securities",
        "accounts",
    )
    shared = [reverse(f"repo:{name}") for name in names]
    shared += [market.instrument.get_absolute_url(), reverse("repo:security", args=[market.security.pk])]

    client.force_login(market.user("ALFA"))
    for url in own + shared:
        response = client.get(url)
        assert response.status_code == 200, url
        assert b"DEPO-BETA" not in response.content
    home = client.get("/").text
    assert all(duty in home for duty in ("Pay compensation", "Answer the repo offer", "Pay BETA"))

    client.force_login(market.user("GAMA"))
    assert {client.get(url).status_code for url in own} == {404}
    assert not any(deal.number in client.get(url).text for url in shared)


def test_the_deal_page_offers_only_what_this_user_may_do(market, client, busy):
    def offered(code, role):
        client.force_login(market.user(code, role))
        return set(re.findall(r'/do/([\w-]+)/"', client.get(busy[0].get_absolute_url()).text))

    assert offered("ALFA", Role.OPERATOR) == {"pay-compensation", "change-date", "annul"}
    assert offered("BETA", Role.FIRST_SIGNATORY) == {"annul"}
    assert offered("ALFA", Role.VIEWER) == set()
    assert client.post(reverse("repo:act", args=[busy[0].pk, "pay-compensation"])).status_code == 403
    assert client.post(market.instrument.get_absolute_url()).status_code == 403


def test_a_date_change_shows_the_new_amount_to_both_sides_first(market, client):
    deal = market.opened()
    client.force_login(market.user("ALFA"))
    assert "98,329,050.00" in reviewed(
        client, reverse("repo:act", args=[deal.pk, "change-date"]), {"closing_date": "2025-04-28"}
    )

    client.force_login(market.user("BETA"))
    agree = reverse("repo:act", args=[deal.pk, "agree"])
    assert "98,329,050.00" in client.get(agree).text
    client.post(agree)

    assert str(again(deal).closing_date) == "2025-04-28"


def test_an_order_is_reviewed_placed_and_cancelled(market, client):
    client.force_login(market.user("ALFA"))
    entries = {
        "side": "borrow",
        "amount": "30 000 000,00",
        "rate": "15",
        "security": market.security.pk,
        "account": market.accounts["ALFA"].pk,
    }

    assert "52,756" in reviewed(client, market.instrument.get_absolute_url(), entries)
    client.post(f"{Order.objects.get().get_absolute_url()}?do=cancel")

    assert Order.objects.get().state == "cancelled"


def test_a_controller_starts_at_its_list_and_refuses_an_opening(market, client):
    client.force_login(market.control("ALFA"))
    deal = market.direct()
    ours, theirs = (reverse("repo:confirm", args=[deal.party(side).pk]) for side in ("seller", "buyer"))

    assert ours in client.get("/", follow=True).text
    assert [client.get(url).status_code for url in (ours, theirs, deal.get_absolute_url())] == [200, 404, 403]
    client.post(ours, {"matter": "opening", "agree": "no"})

    assert again(deal).state == "opening_failed"
    assert deal.claims.get().debtor.code == "ALFA"


def test_the_depository_sees_its_instructions(market, client):
    number = market.direct().instructions.get().number
    client.force_login(make_user(None, Role.DEPOSITORY))

    assert number in client.get("/", follow=True).text


def test_every_staff_page_opens(market, client, busy):
    client.force_login(make_user(is_superuser=True))

    for model in (model for model in admin.site._registry if model._meta.app_label == "repo"):
        prefix = f"admin:repo_{model._meta.model_name}"
        urls = [reverse(f"{prefix}_change", args=[row.pk]) for row in model.objects.order_by("pk")[:1]]
        assert {client.get(url).status_code for url in [reverse(f"{prefix}_changelist"), *urls]} == {200}, (
            model
        )
    assert client.get(reverse("admin:repo_certificate", args=[busy[0].pk])).content.startswith(b"%PDF")


def test_staff_report_ban_fine_and_record_income(market, client, exchange_clock):
    deal = market.direct()
    client.force_login(make_user(None, Role.CLEARING, Role.MEMBERSHIP))

    def post(name, row, **entries):
        return client.post(reverse(f"admin:repo_{name}", args=[row.pk] if row else []), entries)

    post("instruction_report", deal.instructions.get(), outcome="settled")
    post("security_ban", market.spare, ground="reports", decision=make_decision().pk)
    post("ban_lift", Ban.objects.get(), decision=make_decision().pk)
    post(
        "deal_sanction",
        deal,
        side="seller",
        kind="fine",
        complaint="Letter 5",
        decision=make_decision(Decision.Body.COUNCIL).pk,
    )
    # A payment on the opening day itself is not the deal's.
    exchange_clock.set("2025-04-08 11:00")
    post(
        "corporateaction_add",
        None,
        security=market.security.pk,
        kind="income",
        day="2025-04-08",
        per_security="2",
        withholding_pct="0",
    )
    odd = post("instrument_add", None, code="R5", term=5, haircut_pct="5", securities=[market.spare.pk])

    assert again(deal).state == "open"
    assert Ban.objects.get().lifted_on
    assert Invoice.objects.get().amount == 3_932_000
    assert CorporateAction.objects.get().applied_at and deal.claims.get().amount == 300_000
    assert "standard terms" in odd.text and Instrument.objects.count() == 1
    assert b"DEPO-ALFA" in post("instruction_day_file", None, day="2025-04-07").content


def test_a_deal_is_found_by_its_number(market, client):
    wanted, another = market.direct(), market.direct()

    for user, url in ((market.user("ALFA"), "repo:deals"), (make_user(), "admin:repo_deal_changelist")):
        client.force_login(user)
        found = client.get(reverse(url), {"q": wanted.number}).text
        assert f">{wanted.number}<" in found and another.number not in found


def test_the_forms_say_when_the_market_is_closed(market, client, exchange_clock):
    client.force_login(market.user("ALFA"))
    urls = [reverse("repo:new_offer"), market.instrument.get_absolute_url()]
    assert not any("Repo trades on" in client.get(url).text for url in urls)

    exchange_clock.set("2025-04-07 16:01")

    assert all("Repo trades on" in client.get(url).text for url in urls)
