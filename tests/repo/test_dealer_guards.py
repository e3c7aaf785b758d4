import re
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from core.refusals import Forbidden, Refusal
from core.roles import Role
from repo.corrections import issuers
from repo.market import corporate_actions
from repo.market.eligibility import Principal
from repo.models import CorporateAction, Deal, Instrument, Order
from repo.running import amendments
from repo.settlement import claims, reports
from repo.trading import auction, book, holdings, limits, offers
from tests.repo.approving import approved, clerk
from tests.repo.support import again
from tests.support.factories import api_client, make_user

ROOT = "/api/v1/repo"
MILLION = 10**6


def limit(market, code, counterparty, amount):
    user = market.user(code, Role.MEMBER_ADMIN)
    limits.set_limit(user, market.members.get(counterparty), None if amount is None else Decimal(amount))


def hold(market, quantity, code="ALFA", day=None):
    return holdings.report(market.accounts[code], market.security, quantity, day)


def free(market, code="ALFA"):
    return holdings.free(holdings.latest_of(market.members[code])[0]).result


def order_entries(market, side, amount, rate):
    account, security = market.accounts["ALFA"].pk, market.security.pk
    return {
        "side": side,
        "amount": amount,
        "rate": rate,
        "security": security,
        "account": account,
        "_key": "k" * 32,
    }


def test_a_limit_counts_live_deals_and_is_told_to_its_own_firm_alone(market):
    limit(market, "BETA", "ALFA", 150 * MILLION)
    theirs = market.offer("BETA", "ALFA")
    first = market.direct()
    ours = market.offer()

    with pytest.raises(Refusal, match="left of your firm's limit for ALFA, 52,515,600.00"):
        offers.accept(ours, Principal(market.accounts["BETA"]))
    with pytest.raises(Refusal, match="^The offer no longer stands"):
        offers.accept(theirs, Principal(market.accounts["ALFA"]))
    with pytest.raises(Refusal, match="your firm's limit"):
        market.offer("BETA", "ALFA")
    reports.fail_due_leg(first, "both")
    assert offers.accept(ours, Principal(market.accounts["BETA"])).pk


@pytest.mark.parametrize("pair", [("ALFA", "BETA"), ("BETA", "ALFA")])
def test_the_book_passes_over_what_would_break_either_sides_limit(market, pair):
    limit(market, *pair, 15 * MILLION)
    for code, rate in (("BETA", "14"), ("BETA", "14.5"), ("GAMA", "15")):
        market.order(code, "lend", 10 * MILLION, rate)

    market.order("ALFA", "borrow", 20 * MILLION)

    assert [(deal.buyer.code, deal.rate) for deal in Deal.objects.order_by("pk")] == [
        ("BETA", 14),
        ("GAMA", 15),
    ]


def test_the_largest_order_binds_orders_offers_and_acceptances_until_lifted(market):
    offer = market.offer("BETA", "ALFA")
    limit(market, "ALFA", None, 5 * MILLION)

    assert market.order("ALFA", "lend", 5 * MILLION)
    for act in (
        lambda: market.order("ALFA", "lend", "5000000.01"),
        market.offer,
        lambda: offers.accept(offer, Principal(market.accounts["ALFA"])),
    ):
        with pytest.raises(Refusal, match="largest order"):
            act()
    limit(market, "ALFA", None, None)
    assert market.offer()


def test_only_the_administrator_sets_limits_and_no_other_firm_sees_them(market, client):
    entries = {"counterparty": "BETA", "amount": "7000000"}
    with pytest.raises(Forbidden):
        limits.set_limit(market.user("ALFA", Role.OPERATOR), None, Decimal(1))
    assert api_client(market.user("ALFA", Role.OPERATOR)).post(f"{ROOT}/limits/", entries).status_code == 403
    administrator = market.user("ALFA", Role.MEMBER_ADMIN)
    assert api_client(administrator).post(f"{ROOT}/limits/", entries).json()[0]["used"] == "0.00"
    client.force_login(administrator)

    client.post(reverse("repo:set_limit"), {"counterparty": "GAMA", "amount": "0"})
    page = client.post(reverse("repo:set_limit"), {"amount": "9 000 000"}, follow=True).text

    assert "7,000,000.00" in page and "9,000,000.00" in page and "GAMA" in page
    assert api_client(market.user("BETA")).get(f"{ROOT}/limits/").json() == []


def test_what_is_free_follows_offers_orders_deals_and_settlements(market):
    assert [hold(market, 200_000), hold(market, 200_000), hold(market, 0, "BETA")] == [True, False, True]
    offer = market.offer()
    assert free(market) == 50_000
    for act in (market.offer, lambda: market.order("ALFA", "borrow", 30 * MILLION)):
        with pytest.raises(Refusal, match="has 50,000 free"):
            act()
    deal = offers.accept(offer, Principal(market.accounts["BETA"]))
    assert (free(market), free(market, "BETA")) == (50_000, 0)
    market.settle(deal)
    assert (free(market), free(market, "BETA")) == (50_000, 150_000)

    # A new report already has the settlement in it, and an older one changes nothing.
    hold(market, 50_000)
    hold(market, 7, day=date(2025, 4, 4))
    market.order("ALFA", "borrow", 10 * MILLION)
    assert free(market) == 50_000 - 17_586
    market.order("BETA", "lend", 10 * MILLION)
    market.settle(Deal.objects.get(method="automatic"))
    assert (free(market), free(market, "BETA")) == (50_000 - 17_586, 150_000)


def test_an_order_whose_securities_have_gone_is_passed_over_and_a_substitute_must_be_held(market):
    deal = market.automatic()
    market.order("GAMA", "borrow", 10 * MILLION)
    report = {"account": "DEPO-GAMA", "security": "KZTO", "quantity": 5}
    assert api_client(market.user("GAMA")).post(f"{ROOT}/holdings/", report).status_code == 403
    assert api_client(make_user(None, Role.DEPOSITORY)).post(f"{ROOT}/holdings/", report).json()["is_new"]
    holdings.report(market.accounts["ALFA"], market.spare, 10)

    assert market.order("BETA", "lend", 10 * MILLION).remaining == 10 * MILLION
    with pytest.raises(Refusal, match="has 10 free"):
        amendments.propose(deal, "seller", "substitution", security=market.spare)
    assert [row["account"] for row in api_client(market.user("GAMA")).get(f"{ROOT}/holdings/").json()] == [
        "DEPO-GAMA"
    ]


def test_a_waived_sum_is_never_owed_again_nor_refunded(market, client, exchange_clock):
    deal = market.opened()
    exchange_clock.set("2025-04-08 11:00")
    payment = issuers.Payment(date(2025, 4, 8), Decimal(2), Decimal(0))
    action = corporate_actions.register(
        CorporateAction(security=market.security, kind="income", **vars(payment))
    )
    claim = deal.claims.get()
    url = f"{ROOT}/claims/{claim.pk}/waive/"

    def correct(each):
        corrected = issuers.Payment(payment.day, Decimal(each), Decimal(0))
        approved(issuers.prepare_payment(again(action), clerk(), corrected, "Typo"))
        return [(row.state, row.balance.total) for row in deal.claims.all()]

    assert api_client(market.user("BETA")).post(url, {"key": "a"}).status_code == 403
    creditor = api_client(market.user("ALFA", Role.FIRST_SIGNATORY))
    for _again in range(2):
        assert creditor.post(url, {"key": "a", "amount": "100000"}).json()["outstanding"] == "200000.00"
    client.force_login(market.user("ALFA"))
    client.post(reverse("repo:waive", args=[claim.pk]), {"amount": "200 000"})
    assert again(claim).state == "waived"
    with pytest.raises(Refusal, match="Nothing is owed"):
        claims.waive(claim, claim.creditor, "b")
    assert correct(1) == [("waived", 0)]
    assert correct(3) == [("unpaid", 150_000)]


def test_the_band_refuses_a_typo_and_keeps_an_older_one_from_dealing(market, client):
    market.order("GAMA", "borrow", 10 * MILLION, "155")
    Instrument.objects.update(lowest_rate=5, highest_rate=30)
    client.force_login(market.user("ALFA"))

    page = client.post(
        market.instrument.get_absolute_url(), order_entries(market, "lend", "1000000", "155")
    ).text

    assert "highest rate allowed" in page and "_reviewed" not in page
    with pytest.raises(Refusal, match="lowest rate allowed"):
        market.order("BETA", "lend", MILLION, "1.55")
    assert market.order("BETA", "lend", MILLION, "30").remaining == MILLION


def test_a_confirmation_shows_the_deals_and_holds_only_while_they_stand(market, client):
    market.order("BETA", "lend", 10 * MILLION, "15.25")
    dearer = market.order("GAMA", "lend", 10 * MILLION, "15.5")
    client.force_login(market.user("ALFA"))
    entries = order_entries(market, "borrow", "30000000", "155")

    def send(page=""):
        seen = {"_reviewed": re.search(r'name="_reviewed" value="(\w+)"', page)[1]} if page else {}
        return client.post(market.instrument.get_absolute_url(), entries | seen)

    first = send().text
    assert all(
        words in first for words in ("at 15.2500%", "at 15.5000%", "Stays in the book", "far from the market")
    )
    assert "BETA" not in first and "GAMA" not in first
    auction.cancel(dearer)
    second = send(first).text
    assert "has changed since" in second and "at 15.5000%" not in second and not Deal.objects.exists()
    assert [send(second).status_code for _twice in range(2)] == [302, 302]
    assert Deal.objects.get().rate == Decimal("15.25")


def test_the_warning_tells_nobody_a_direct_deals_rate(market):
    market.direct()
    assert book.far_rate_warning(Decimal(155)) is None

    market.automatic()
    assert book.far_rate_warning(Decimal(155)).values["market"] == 15


def test_a_program_can_preview_an_order(market):
    resting = market.order("BETA", "borrow", 10 * MILLION, "15")
    alfa = api_client(market.user("ALFA"))
    entries = {
        "account": "DEPO-ALFA",
        "instrument": "R_014",
        "side": "lend",
        "amount": "25000000",
        "rate": "14",
    }

    seen = alfa.post(f"{ROOT}/orders/preview/", entries).json()
    auction.cancel(resting)

    assert ([deal["rate"] for deal in seen["deals"]], seen["remaining"], seen["warning"]) == (
        ["15.0000"],
        "15000000.00",
        None,
    )
    assert alfa.post(f"{ROOT}/orders/", entries | {"key": "a", "digest": seen["digest"]}).status_code == 409
    assert Order.objects.count() == 1


def test_an_order_takes_at_most_25_queries_when_every_second_one_deals(market, settings):
    settings.EMAIL_ENABLED = True
    market.automatic()
    senders = {"lend": "BETA", "borrow": "ALFA"}
    clients = {side: api_client(market.user(code)) for side, code in senders.items()}
    entries = {"key": "a", "instrument": "R_014", "amount": "10000000", "rate": "15", "security": "KZTO"}
    for each in clients.values():
        each.get(f"{ROOT}/accounts/")

    queries = []
    for side, code in senders.items():
        with CaptureQueriesContext(connection) as seen:
            clients[side].post(f"{ROOT}/orders/", entries | {"side": side, "account": f"DEPO-{code}"})
        queries += [
            each["sql"][:90] for each in seen if not re.match("BEGIN|COMMIT|SAVEPOINT|RELEASE", each["sql"])
        ]

    assert Deal.objects.count() == 2
    assert len(queries) <= 2 * 25, "\n".join(queries)
