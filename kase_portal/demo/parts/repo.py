"""Repo: invented securities, a custodian, a depository that reports, and deals in every state."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from django.db import transaction
from django.utils.translation import gettext_lazy as _
from stdnum import isin

from core import calendar, clock
from core.refusals import Refusal
from core.roles import Role
from core.rules.money import round_money
from kase_portal.demo import cast
from kase_portal.demo.script import Demo, decision, dice, opening, routine, scene
from repo import actions, confirmations
from repo.corrections import issuers
from repo.market import bans, bonds, corporate_actions, prices
from repo.market.eligibility import Principal, accounts_of, market_price
from repo.models import (
    Ban,
    Claim,
    Controller,
    CorporateAction,
    Deal,
    DepositoryAccount,
    Fault,
    Instruction,
    Instrument,
    Issuer,
    Order,
    Redemption,
    Security,
    Side,
)
from repo.settlement import claims, closing, reports
from repo.trading import auction, holdings, limits, offers
from repo.trading.quotes import Terms

SECURITIES = {
    "STPO": ("Steppe Oil Transport", "812.37"),
    "ALTC": ("Altai Copper", "14250.00"),
    "TBILL28": ("Example Treasury", "968.42"),
    "ARLB1": ("Aral Shipping", "940.10"),
}
_BOND, _CLEAN_PRICE = "GOV31", Decimal("94.35")
TERMS = {1: "15.00", 7: "15.25", 14: "15.40", 28: "15.60"}


@opening(40)
def open_the_market(demo: Demo) -> None:
    for serial, (code, (issuer, price)) in enumerate(SECURITIES.items(), 1):
        stem = f"KZX9900000{serial}"
        security = Security.objects.create(
            code=code,
            name=issuer,
            isin=stem + isin.calc_check_digit(stem),
            issuer=Issuer.objects.create(name=issuer),
        )
        prices.set_price(security, Decimal(price))
    bill = _security("TBILL28")
    Redemption.objects.create(security=bill, day=demo.days[-1] + timedelta(days=700))
    bond = _list_the_bond(bill.issuer, demo.days[-6] + relativedelta(years=6))
    for term in TERMS:
        Instrument.objects.create(
            code=f"R_GOV_{term:03}",
            term=term,
            haircut_pct=Decimal(5),
            lowest_rate=Decimal(5),
            highest_rate=Decimal(30),
        ).securities.add(bill, bond)
    shares = Instrument.objects.create(code="R_SHARES_007", term=7, haircut_pct=Decimal(30))
    shares.securities.add(_security("STPO"), _security("ALTC"))
    for serial, firm in enumerate(cast.FIRMS, 1):
        DepositoryAccount.objects.create(number=f"D{serial:03}-OWN", member=cast.member(firm.code))
    custodian = Controller.objects.create(name="Example Custody")
    custodian.users.add(cast.add_user("custodian", Role.CONFIRMER))
    alfa = cast.member("ALFA")
    DepositoryAccount.objects.create(
        number="D001-C1", member=alfa, client=alfa.clients.first(), controller=custodian
    )
    cast.add_user("depository", Role.DEPOSITORY)


def _list_the_bond(issuer: Issuer, maturity: date) -> Security:
    stem = "KZX99000009"
    bond = Security.objects.create(
        code=_BOND, name="Example Treasury 12.5%", isin=stem + isin.calc_check_digit(stem), issuer=issuer
    )
    bonds.set_terms(bond, bonds.checked(Decimal(1000), Decimal("12.5"), 2, maturity, "30/360"))
    prices.record(bond, clean_price=_CLEAN_PRICE)
    return bond


@routine("repo_market", _("Demo: repo prices and orders arrive"), "10:05")
def trade(day: date) -> None:
    """GAMA and DLTA keep the book filled, and are always ready to close."""
    luck = dice("repo", day)
    for security in Security.objects.filter(code__in=SECURITIES):
        with _if_allowed():
            prices.set_price(
                security, round_money(market_price(security) * luck.randint(9960, 10040) / 10000)
            )
    for bond in Security.objects.filter(code=_BOND):
        with _if_allowed():
            prices.record(bond, clean_price=_CLEAN_PRICE + Decimal(dice("bond", day).randint(-20, 20)) / 100)
    overnight = Instrument.objects.filter(code="R_GOV_001").first()
    if overnight is None:
        return
    rate = Decimal(TERMS[1]) + Decimal(luck.randint(-4, 4)) / 20
    _order("GAMA", overnight, Order.Side.LEND, 300_000_000, rate)
    _order("DLTA", overnight, Order.Side.BORROW, 80_000_000, rate - Decimal("0.25"))
    if day.weekday() == 2:
        _order("DLTA", overnight, Order.Side.BORROW, 50_000_000, rate)
    for deal in Deal.objects.filter(state=Deal.State.OPEN, closing_date=day):
        for party in deal.parties.filter(member__code__in=["GAMA", "DLTA"]):
            with _if_allowed():
                closing.declare_ready(deal, party.side)


@routine("depository_noon", _("Demo: the depository reports"), "14:00")
@routine("depository_evening", _("Demo: the depository reports"), "16:50")
def settle(day: date) -> None:
    for instruction in Instruction.objects.filter(state=Instruction.State.AWAITING).order_by("pk"):
        with _if_allowed():
            reports.record(instruction, Instruction.State.SETTLED)


@scene(-16, "11:00")
def strike_direct_deals(demo: Demo) -> None:
    far = demo.days[-1] + timedelta(days=12)
    demo.kept["repo"] = {
        "margined": _direct("ALFA", "BETA", "STPO", 150_000, far),
        "closed": _direct("BETA", "ALFA", "ALTC", 4_000, demo.days[-9]),
        "annulled": _direct("GAMA", "ALFA", "ARLB1", 20_000, far),
        "broken": _direct("BETA", "ALFA", "ALTC", 1_500, demo.days[-4]),
        "income": _direct("GAMA", "ALFA", "ALTC", 2_500, calendar.add_working_days(demo.days[-1], 1)),
    }
    reports.fail_due_leg(_direct("ALFA", "GAMA", "STPO", 40_000, far), Fault.BUYER)


@scene(-8, "11:00")
def a_bond_is_given_over_its_coupon_date(demo: Demo) -> None:
    holdings.report(_own("BETA").account, _security(_BOND), 250_000)
    _direct("BETA", "ALFA", _BOND, 80_000, demo.days[-1] + timedelta(days=9))
    with cast.playing("alfa.admin") as administrator:
        limits.set_limit(administrator, cast.member("BETA"), Decimal(2_000_000_000))
        limits.set_limit(administrator, None, Decimal(1_000_000_000))


@scene(-2, "11:00")
def tax_was_withheld_from_the_coupon(demo: Demo) -> None:
    """The correction waits for a second person."""
    coupon = _security(_BOND).actions.earliest("day")
    payment = replace(issuers.Payment.of(coupon), withholding_pct=Decimal(10))
    with cast.playing("clearing") as clerk:
        issuers.prepare_payment(coupon, clerk, payment, "The paying agent withheld tax")


@scene(-12, "10:30")
@scene(-1, "10:30")
def the_share_falls(demo: Demo) -> None:
    prices.set_price(_security("STPO"), round_money(market_price(_security("STPO")) * Decimal("0.91")))
    _act(demo, "margined", "beta.operator", "demand-compensation")


@scene(-12, "12:00")
def compensation_is_paid(demo: Demo) -> None:
    _act(demo, "margined", "alfa.operator", "pay-compensation")


@scene(-11, "11:00")
def a_deal_is_annulled(demo: Demo) -> None:
    bans.ban(_security("ARLB1"), Ban.Ground.REPORTS, decision("Ban on direct repo in Aral Shipping"))
    _act(demo, "annulled", "gama.operator", "annul")
    for signer in ("gama.first", "gama.second", "alfa.first", "alfa.second"):
        _act(demo, "annulled", signer, "sign")


@scene(-10, "11:00")
def the_failed_opening_is_paid_for(demo: Demo) -> None:
    for claim in Claim.objects.filter(kind=Claim.Kind.OPENING_PENALTY):
        claims.receive(claim, "demo", claim.amount)


@scene(-9, "11:00")
def a_deal_closes(demo: Demo) -> None:
    _act(demo, "closed", "alfa.operator", "ready")
    _act(demo, "closed", "beta.operator", "ready")


@scene(-4, "11:00")
def only_one_side_is_ready(demo: Demo) -> None:
    _act(demo, "broken", "alfa.operator", "ready")


@scene(-3, "11:00")
def a_dividend_is_paid(demo: Demo) -> None:
    dividend = CorporateAction(
        security=_security("ALTC"),
        kind=CorporateAction.Kind.INCOME,
        day=clock.today(),
        per_security=Decimal(210),
        withholding_pct=Decimal(5),
    )
    corporate_actions.register(dividend)


@scene(-2, "11:00")
def a_client_borrows(demo: Demo) -> None:
    account = DepositoryAccount.objects.get(number="D001-C1")
    terms = _terms("TBILL28", 30_000, demo.days[-1] + timedelta(days=5))
    offer = offers.make(
        "demo-client", Principal(account, "K-17", "4512"), Side.SELLER, cast.member("BETA"), terms
    )
    deal = demo.kept["repo"]["client"] = offers.accept(offer, _own("BETA"))
    confirmations.answer(deal.party(Side.SELLER), confirmations.Matter.OPENING, agree=True)


@scene(-1, "11:30")
def the_last_morning(demo: Demo) -> None:
    _act(demo, "client", "beta.operator", "change-date", closing_date=demo.days[-1] + timedelta(days=19))
    week = Instrument.objects.get(code="R_GOV_007")
    _order("GAMA", week, Order.Side.LEND, 30_000_000, Decimal(TERMS[7]))
    _order("BETA", week, Order.Side.LEND, 50_000_000, Decimal(TERMS[7]) + Decimal("0.1"))
    _order("ALFA", week, Order.Side.BORROW, 70_000_000, Decimal(TERMS[7]) + Decimal("0.25"))


@scene(-1, "15:40")
def a_late_deal(demo: Demo) -> None:
    _direct("BETA", "ALFA", "TBILL28", 60_000, demo.days[-1] + timedelta(days=21))


@contextmanager
def _if_allowed() -> Iterator[None]:
    """The visitor may have delisted a security or suspended a firm."""
    with suppress(Refusal), transaction.atomic():
        yield


def _security(code: str) -> Security:
    return Security.objects.get(code=code)


def _own(code: str) -> Principal:
    return Principal(accounts_of(cast.member(code))[0])


def _terms(security: str, quantity: int, closing_date: date) -> Terms:
    return Terms(_security(security), quantity, Decimal(-20), closing_date, Decimal(5), rate=Decimal("15.5"))


def _direct(seller: str, buyer: str, security: str, quantity: int, closing_date: date) -> Deal:
    terms = _terms(security, quantity, closing_date)
    with cast.playing(f"{seller.lower()}.operator"):
        offer = offers.make(
            f"demo-{security}-{quantity}", _own(seller), Side.SELLER, cast.member(buyer), terms
        )
    with cast.playing(f"{buyer.lower()}.operator"):
        return offers.accept(offer, _own(buyer))


def _order(code: str, instrument: Instrument, side: str, amount: int, rate: Decimal) -> None:
    with _if_allowed():
        key = f"demo-{clock.today()}-{instrument.code}-{amount}"
        auction.place(key, _own(code), instrument, side, Decimal(amount), rate, _security("TBILL28"))


def _act(demo: Demo, deal: str, username: str, action: str, **entries: object) -> None:
    with cast.playing(username) as user:
        actions.perform(action, demo.kept["repo"][deal], user, None, **entries)
