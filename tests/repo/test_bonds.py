from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core.files.source import Source
from core.loads.kinds import KINDS
from core.reckoning import unbooked
from core.refusals import Refusal
from core.roles import Role
from members.approvals.models import Approval
from repo.corrections import depository, issuers
from repo.market import bonds, corporate_actions, listings, prices
from repo.market.eligibility import market_price
from repo.models import CorporateAction
from repo.rules.bonds import Bond
from repo.running import compensation, revaluation
from repo.settlement import closing
from tests.repo.approving import approved, clerk
from tests.repo.support import again
from tests.repo.test_pages import reviewed
from tests.support.factories import api_client, make_user

# It pays 60 on Thursday 10 April 2025.
TERMS = Bond(Decimal(1000), Decimal(12), 2, date(2030, 4, 10), "30/360")


def make_bond(market, **changes):
    bonds.set_terms(market.security, replace(TERMS, **changes))
    prices.record(market.security, clean_price=Decimal("98.5"))
    market.security = again(market.security)


def open_deal(market):
    return market.opened(quantity=12_345, closing_price=None, rate=Decimal(15))


def load(kind, text):
    table = KINDS[kind].read(Source(text.encode(), "file.csv"))
    return KINDS[kind].apply(table, None)


def test_a_bond_is_revalued_as_interest_accrues_and_its_coupon_reaches_the_deal(market, exchange_clock):
    make_bond(market)
    deal = open_deal(market)
    exchange_clock.run_to("2025-04-10 11:00")

    assert list(deal.revaluations.values_list("market_price", flat=True))[-4:] == [
        Decimal(price) for price in ("1044", "1044.3333", "1044.6667", "985")
    ]
    assert (deal.claims.get().amount, deal.claims.get().debtor.code) == (740_700, "BETA")


def test_a_coupon_is_not_rounded_before_it_is_multiplied(market, exchange_clock):
    make_bond(market, coupon_pct=Decimal(10), coupons_per_year=12)
    deal = open_deal(market)
    exchange_clock.run_to("2025-04-10 11:00")

    assert deal.claims.get().amount == 102_875


def test_no_deal_takes_in_the_maturity(market):
    make_bond(market, maturity=date(2025, 4, 21))

    for strike in (lambda: open_deal(market), lambda: market.order("ALFA", "borrow", 10**6)):
        with pytest.raises(Refusal, match="is redeemed"):
            strike()


def test_terms_entered_late_bring_the_coupon_and_the_maturity(market, exchange_clock):
    deal = open_deal(market)
    exchange_clock.set("2025-04-11 11:00")
    make_bond(market, maturity=date(2025, 4, 10))

    assert (deal.claims.get().amount, again(deal).held) == (740_700, -12_345_000)
    assert revaluation.cover_of(again(deal)).market_price == 0


def test_a_coupon_that_staff_had_entered_is_not_paid_twice(market, exchange_clock):
    deal = open_deal(market)
    exchange_clock.set("2025-04-14 11:00")
    by_hand = {"kind": "income", "day": date(2025, 4, 14), "per_security": Decimal(60)}
    corporate_actions.register(CorporateAction(security=market.security, **by_hand))
    make_bond(market, maturity=date(2030, 4, 12))

    assert deal.claims.get().amount == 740_700


def test_a_coupon_on_a_day_off_is_not_entered_again_under_the_next_working_day(market, exchange_clock):
    make_bond(market, maturity=date(2030, 4, 12))
    deal = open_deal(market)
    exchange_clock.run_to("2025-04-14 11:00")
    by_hand = {"kind": "income", "day": date(2025, 4, 14), "per_security": Decimal(60)}

    with pytest.raises(Refusal, match="already give this payment"):
        corporate_actions.register(CorporateAction(security=market.security, **by_hand))
    assert deal.claims.get().amount == 740_700


@pytest.mark.parametrize(("coupon_day", "claimed"), [(7, []), (8, [740_700]), (9, [])])
def test_a_coupon_on_the_closing_day_is_claimed_and_one_on_the_opening_day_is_not(
    market, exchange_clock, coupon_day, claimed
):
    make_bond(market, maturity=date(2030, 4, coupon_day))
    deal = market.opened(quantity=12_345, closing_price=None, rate=Decimal(15), closing_date=date(2025, 4, 8))
    exchange_clock.run_to("2025-04-08 11:00")
    for side in ("seller", "buyer"):
        closing.declare_ready(deal, side)
    market.settle(deal)
    exchange_clock.run_to("2025-04-09 11:00")

    assert [claim.amount for claim in deal.claims.all()] == claimed


def test_terms_given_to_a_share_are_removed_with_their_coupons(market, client, exchange_clock):
    deal = market.opened()
    bonds.set_terms(market.security, TERMS)
    exchange_clock.set("2025-04-10 11:00")
    corporate_actions.apply_due()
    assert deal.claims.get().state == "unpaid"

    client.force_login(clerk())
    reviewed(
        client, reverse("admin:repo_security_remove_terms", args=[market.security.pk]), {"reason": "Typo"}
    )
    approved(Approval.objects.get())

    assert (deal.claims.get().state, again(market.security).standing_actions) == ("withdrawn", [])
    market.price("800")
    assert market_price(market.security) == 800


@pytest.mark.parametrize(
    ("each", "seller"), [(200, "waits"), (10, "orders"), (10, "pays"), (10, "seems to pay")]
)
def test_a_demand_is_due_again_when_the_principal_behind_it_is_withdrawn(
    market, exchange_clock, each, seller
):
    deal = market.opened()
    exchange_clock.set("2025-04-08 11:00")
    market.price("700")
    demanded = compensation.demand(deal, "buyer").amount
    repaid = {"kind": "principal", "day": date(2025, 4, 8), "per_security": Decimal(each)}
    action = corporate_actions.register(CorporateAction(security=market.security, **repaid))
    if seller != "waits":
        compensation.order_payment(deal, "seller")
    if "pay" in seller:
        market.settle(deal)
    approved(issuers.prepare_payment(again(action), clerk(), None, "Not paid"))
    if seller == "seems to pay":
        paid = deal.instructions.get(kind="compensation")
        approved(depository.prepare(paid, clerk(), depository.Report("failed", "seller"), "Not paid"))

    owed = deal.demands.get()
    assert (owed.state, owed.amount) == ("due", 150_000 * each if seller == "pays" else demanded)
    assert not deal.instructions.filter(state="awaiting").exists()
    compensation.order_payment(deal, "seller")
    assert (market.settle(deal).held, again(owed).state, list(unbooked())) == (-demanded, "paid", [])


def test_correcting_the_terms_takes_two_and_moves_the_coupons(market, exchange_clock):
    make_bond(market)
    deal = open_deal(market)
    exchange_clock.run_to("2025-04-11 11:00")

    def correct(**changes):
        return approved(issuers.prepare_terms(market.security, clerk(), replace(TERMS, **changes), "Typo"))

    with pytest.raises(Refusal, match="a colleague approves"):
        bonds.set_terms(market.security, replace(TERMS, coupon_pct=Decimal(10)))
    assert (
        correct(coupon_pct=Decimal(10))["BETA owes on claims"].replace("\xa0", " ")
        == "740,700.00 ₸ → 617,250.00 ₸"
    )
    correct(maturity=date(2030, 5, 10))
    assert deal.claims.get().state == "withdrawn"
    assert market_price(market.security) == Decimal("1035.3333")
    correct()
    assert [claim.amount for claim in deal.claims.filter(state="unpaid")] == [740_700]


def test_a_withdrawn_coupon_does_not_come_back_with_the_terms(market, exchange_clock):
    make_bond(market)
    deal = open_deal(market)
    exchange_clock.run_to("2025-04-10 11:00")
    approved(issuers.prepare_payment(market.security.actions.earliest("day"), clerk(), None, "Not paid"))
    approved(issuers.prepare_terms(market.security, clerk(), replace(TERMS, coupon_pct=Decimal(9)), "Typo"))

    assert deal.claims.get().state == "withdrawn"


def test_terms_and_clean_prices_come_in_files(market):
    terms = (
        "Код;Номинал;Ставка купона;Купонов в год;Дата погашения;База\nBOND;1 000;12%;2;10.04.2030;30E/360\n"
    )
    assert [load("bond-terms", terms).stored for _ in range(2)] == [1, 0]
    assert "no clean price yet" in str(listings.of(market.spare).price_warning().message)

    load("security-prices", "date,security,price,clean_price\n2025-04-07,BOND,,98.5\n2025-04-07,KZTO,800,\n")

    assert [market_price(each) for each in (market.spare, market.security)] == [1044, 800]


def test_the_api_takes_terms_and_the_right_kind_of_price(market):
    staff, root = api_client(make_user(None, Role.RISK)), "/api/v1/repo"
    terms = {
        "nominal": "1000",
        "coupon_pct": "12",
        "coupons_per_year": 2,
        "maturity": "2030-04-10",
        "day_count": "30/360",
    }
    url = f"{root}/securities/{market.spare.pk}/"

    def price(security, **entries):
        return staff.post(f"{root}/prices/", {"security": security, **entries})

    assert "Coupons a year" in staff.post(f"{url}bond/", terms | {"coupons_per_year": 5}).text
    assert api_client(market.user("ALFA")).post(f"{url}bond/", terms).status_code == 403
    assert staff.post(f"{url}bond/", terms).json()["bond"]["maturity"] == "2030-04-10"
    assert "is a bond" in price("BOND", price="98.5").text
    assert "no bond terms" in price("KZTO", clean_price="98.5").text
    assert "from 0.0001 to 500" in price("BOND", clean_price="985").text
    assert price("BOND", clean_price="98.5").json() == {"is_new": True}
    today = staff.get(url).json()["today"]
    assert (today["market_price"], today["accrued"], today["warning"]) == ("1044.0000", "59.0000", None)


def test_pages_explain_the_price_and_warn_when_it_is_stale(market, client, exchange_clock):
    make_bond(market)
    deal = open_deal(market)
    client.force_login(market.user("ALFA"))
    urls = [reverse("repo:security", args=[market.security.pk]), deal.get_absolute_url()]

    for page in (client.get(url).text for url in urls):
        assert "Last coupon date" in page and "KZ1C00000744" in page and "is stale" not in page
    exchange_clock.set("2025-04-11 11:00")
    assert all("is stale" in client.get(url).text for url in urls)
    assert "Stale" in client.get(reverse("repo:securities")).text
