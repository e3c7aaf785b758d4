"""Prices, bond terms, issuers' payments and bans, which open deals follow at once."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.urls import reverse

from core import clock
from core.admin import admin_url
from members.approvals import services
from repo.corrections import issuers
from repo.market import bans, bonds, corporate_actions, prices
from repo.models import CorporateAction, Issuer
from tests.refusals.support import codes_during, refused
from tests.support.factories import make_decision, make_user
from tests.support.paperwork import fresh

TERMS = {
    "nominal": Decimal(1000),
    "coupon_pct": Decimal(12),
    "coupons_per_year": 2,
    "maturity": date(2030, 5, 15),
    "day_count": "30/360",
}


def payment(security, each, day=None, kind="income"):
    return CorporateAction(security=security, kind=kind, day=day or clock.today(), per_security=Decimal(each))


def test_a_price_is_in_the_securitys_own_unit_and_terms_under_a_deal_take_two(repo, exchange_clock):
    security, bond, staff = repo.security, bonds.checked(**TERMS), make_user()
    for slip in ({"nominal": None}, {"coupons_per_year": 5}, {"maturity": date(2300, 5, 15)}):
        assert refused(bonds.checked, **TERMS | slip) == "bad_bond_terms"
    assert refused(prices.find_security, "KZT0") == "unknown_security"
    assert refused(prices.set_price, security, Decimal(800), date(2025, 4, 8)) == "bad_price_day"
    assert refused(prices.record, security, clean_price=Decimal(98)) == "price_needed"
    bonds.set_terms(security, bond)
    assert refused(prices.set_price, security, Decimal(980)) == "clean_price_needed"
    assert (
        refused(corporate_actions.register, payment(security, 60, date(2025, 5, 15))) == "already_scheduled"
    )

    repo.opened()
    exchange_clock.set("2025-04-08 11:00")
    assert refused(bonds.set_terms, security, replace(bond, coupon_pct=Decimal(21))) == "needs_second_person"
    assert refused(issuers.prepare_terms, fresh(security), staff, bond, "Typo") == "no_change"


def test_an_issuers_payment_that_reached_a_deal_is_changed_by_two_and_withdrawn_once(
    repo, exchange_clock, clerk
):
    deal, first, second = repo.opened(), make_user(), make_user()
    exchange_clock.set("2025-04-08 11:00")
    assert refused(corporate_actions.register, payment(repo.security, 0)) == "no_payment"
    typo = {
        "security": repo.security.pk,
        "kind": "income",
        "day": "2025-04-08",
        "per_security": 1000,
        "withholding_pct": 0,
    }
    assert codes_during(clerk.post, reverse("admin:repo_corporateaction_add"), typo) == ["unusual_payment"]

    action = corporate_actions.register(payment(repo.security, 10))
    same = issuers.Payment.of(action)
    assert refused(issuers.prepare_payment, action, first, same, "Typo") == "no_change"
    action.per_security = Decimal(1)
    assert refused(corporate_actions.register, action) == "needs_second_person"
    assert deal.claims.get().amount == 1_500_000

    correction = issuers.prepare_payment(fresh(action), first, replace(same, per_security=Decimal(1)), "Typo")
    services.approve(issuers.prepare_payment(fresh(action), first, None, "Never paid"), second)
    assert refused(services.approve, correction, second) == "no_payment"
    assert deal.claims.get().amount == 0


def test_a_ban_needs_its_ground_and_outlasts_it_only_by_a_decision(repo, exchange_clock, clerk):
    security, board = repo.security, make_decision()
    assert refused(bans.ban, security, "no_valuation", board) == "valued"
    coupon = bans.ban(security, "coupon", board)
    assert refused(bans.ban, repo.spare, "coupon", board) == "already_banned"
    moved = {"code": "KZTO", "isin": security.isin, "issuer": Issuer.objects.create(name="Other").pk}
    moved |= {"redemptions-TOTAL_FORMS": 0, "redemptions-INITIAL_FORMS": 0}
    assert codes_during(clerk.post, admin_url(security), moved) == ["issuer_banned"]
    assert fresh(security).issuer == coupon.issuer

    exchange_clock.set("2025-04-28 11:00")
    for paid_on in (None, date(2025, 4, 7), date(2025, 4, 29)):
        assert refused(bans.lift, coupon, board, paid_on) == "coupon_unpaid"
    bans.lift(coupon, board, clock.today())
    assert refused(bans.lift, coupon, board, clock.today()) == "already_lifted"
    assert refused(bans.lift, bans.ban(security, "no_valuation", board), board) == "still_unvalued"
