"""No repo is struck on an account, a security or terms that the rules or the firm itself have ruled out."""

from datetime import date
from decimal import Decimal

from django.urls import reverse

from clearing.money import accounts
from core import clock
from core.roles import Role
from repo.market import bans
from repo.market.eligibility import Principal
from repo.models import Deal, DepositoryAccount, Instrument, Offer, Order, Redemption, Security
from repo.trading import auction, holdings, limits, offers
from tests.pages.conftest import signed_in
from tests.refusals.support import codes_during, refused
from tests.support.factories import make_decision
from tests.support.paperwork import fresh, key

MILLION = Decimal(1_000_000)


def change(row, **fields):
    type(row).objects.filter(pk=row.pk).update(**fields)


def borrow(repo, security, amount=MILLION, **more):
    principal = Principal(repo.accounts["ALFA"])
    return auction.place(key(), principal, repo.instrument, "borrow", amount, Decimal(15), security, **more)


def test_a_direct_repos_terms_are_whole_and_in_range(repo):
    assert refused(repo.offer, rate=Decimal(15)) == refused(repo.offer, closing_price=None) == "price_or_rate"
    for terms in ({"quantity": 0}, {"coverage_pct": Decimal(-100)}, {"closing_price": Decimal("-653.65")}):
        assert refused(repo.offer, **terms) == "out_of_range"
    for day in (clock.today(), date(2035, 4, 21)):
        assert refused(repo.offer, closing_date=day) == "bad_term"


def test_an_order_fits_its_instrument_and_the_book_that_was_seen(repo, clerk):
    unpriced = Security.objects.create(code="NEW", issuer=repo.security.issuer)
    assert refused(borrow, repo, None) == "no_security"
    assert refused(borrow, repo, unpriced) == "not_eligible"
    repo.instrument.securities.add(unpriced)
    assert refused(borrow, repo, unpriced) == "no_price"
    assert refused(borrow, repo, repo.spare, Decimal("699.99")) == "below_one_security"

    principal = Principal(repo.accounts["ALFA"])
    seen = auction.preview(principal, repo.instrument, "borrow", MILLION, Decimal(15), repo.spare).digest
    repo.order("BETA", "lend", MILLION)
    assert refused(borrow, repo, repo.spare, seen=seen) == "book_changed"

    change(repo.instrument, lowest_rate=16, highest_rate=20)
    assert [refused(repo.order, "GAMA", "lend", MILLION, rate) for rate in ("15.99", "20.01")] == [
        "outside_band"
    ] * 2
    change(repo.instrument, is_traded=False)
    assert refused(repo.order, "GAMA", "lend", MILLION, "18") == "not_traded"
    assert (Order.objects.count(), Deal.objects.count()) == (1, 0)

    odd = {"code": "R_013", "term": 13, "haircut_pct": 30, "securities": [repo.spare.pk]}
    assert codes_during(clerk.post, reverse("admin:repo_instrument_add"), odd) == ["odd_term"]
    assert Instrument.objects.count() == 1


def test_an_order_that_was_filled_meanwhile_is_not_cancelled(repo):
    order = repo.automatic().party("buyer").order
    page = signed_in(repo.user("BETA"))
    assert codes_during(page.post, f"{order.get_absolute_url()}?do=cancel") == ["not_available"]
    assert fresh(order).state == "filled"


def test_a_security_that_fell_out_after_the_offer_is_not_dealt_in(repo):
    offer, buyer = repo.offer(), Principal(repo.accounts["BETA"])

    def everywhere():
        return {
            refused(repo.offer),
            refused(offers.accept, offer, buyer),
            refused(borrow, repo, repo.security),
        }

    Redemption.objects.create(security=repo.security, day=date(2025, 4, 21), is_partial=True)
    assert everywhere() == {"redeemed"}
    change(repo.security, delisted_on=clock.today())
    repo.security.refresh_from_db()
    assert everywhere() == {"delisted"}

    change(repo.security, delisted_on=None)
    repo.security.refresh_from_db()
    bans.ban(repo.spare, "reports", make_decision())
    assert refused(repo.offer) == refused(offers.accept, offer, buyer) == "banned"


def test_a_dealer_keeps_within_its_firms_limits_and_holdings(repo):
    offer, alfa, beta = repo.offer(), repo.accounts["ALFA"], repo.accounts["BETA"]
    administrator = repo.user("BETA", Role.MEMBER_ADMIN)

    def accept():
        return refused(offers.accept, offer, Principal(beta))

    # The opening amount is 97,484,400.
    short = Decimal("97484399.99")
    limits.set_limit(administrator, repo.members["ALFA"], short)
    assert accept() == refused(repo.offer, "BETA", "ALFA") == "above_limit"
    limits.set_limit(administrator, None, short)
    assert accept() == refused(repo.order, "BETA", "lend", 97_484_400) == "above_largest_order"
    beta.barred.add(repo.security)
    assert accept() == "cannot_take"
    change(beta, is_open=False)
    assert accept() == refused(repo.order, "BETA", "lend", MILLION) == "account_closed"

    assert refused(holdings.report, alfa, repo.security, 10**9, date(2025, 4, 8)) == "bad_day"
    holdings.report(alfa, repo.security, 150_000)
    assert refused(repo.offer, quantity=1) == refused(borrow, repo, repo.security) == "not_held"
    assert (Offer.objects.get().state, Deal.objects.count()) == ("offered", 0)


def test_a_clients_account_needs_its_mandate_and_a_registered_client(repo):
    member = repo.members["GAMA"]
    client = accounts.register_client(member, "C1")
    account = DepositoryAccount.objects.create(number="DEPO-C1", member=member, client=client)

    def lend(*papers):
        auction.place(key(), Principal(account, *papers), repo.instrument, "lend", MILLION, Decimal(15))

    assert refused(lend) == refused(lend, "A-1", " ") == "no_mandate"
    accounts.strike_off_client(client)
    assert refused(lend, "A-1", "O-1") == "account_closed"
