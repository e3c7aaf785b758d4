"""Securities, instruments and depository accounts; prices, bans and corporate actions."""

from datetime import date
from decimal import Decimal
from typing import Literal

from django.utils.translation import gettext_lazy as _

from core import clock
from core.refusals import Refusal
from core.validation import save_valid
from kase_portal.rehearsal.subjects.exchange import decision
from kase_portal.rehearsal.vocabulary import Stage, action, by_code, set_up
from members.models import Member
from repo.market import bans, bonds, controllers, corporate_actions, instruments, prices
from repo.models import (
    Controller,
    CorporateAction,
    DepositoryAccount,
    Instrument,
    Issuer,
    Redemption,
    Security,
)
from repo.rule_settings import AUTOMATIC_TERMS

DayCount = Literal["30/360", "actual/365", "actual/actual"]
BanGround = Literal["coupon", "principal", "dividend", "reports", "disclosure", "no_valuation"]


def account_of(name: str) -> DepositoryAccount:
    """`ALFA` or `ALFA/C1`. Each member and client has one, opened when it is first named."""
    code, _slash, client_code = name.partition("/")
    member = by_code(Member, code)
    client = member.clients.filter(code=client_code).first()
    if client_code and client is None:
        raise Refusal("unknown_code", _("There is no %(kind)s %(code)s."), kind=_("client"), code=name)
    return DepositoryAccount.objects.get_or_create(number=name, member=member, client=client)[0]


@set_up("securities", "named", order=40)
def list_security(
    stage: Stage,
    code: str,
    *,
    price: Decimal | None = None,
    issuer: str = "",
    redemptions: list[date] | None = None,
    members: list[str] | None = None,
    nominal: Decimal | None = None,
    coupon_pct: Decimal | None = None,
    coupons_per_year: int | None = None,
    maturity: date | None = None,
    day_count: DayCount | None = None,
    clean_price: Decimal | None = None,
) -> None:
    issued_by = Issuer.objects.filter(name=issuer or code).first() or save_valid(Issuer(name=issuer or code))
    security = save_valid(Security(code=code, issuer=issued_by))
    security.restricted_to.set([by_code(Member, name) for name in members or []])
    for day in redemptions or []:
        save_valid(Redemption(security=security, day=day, is_partial=day != max(redemptions or [])))
    terms = (nominal, coupon_pct, coupons_per_year, maturity, day_count)
    if any(term is not None for term in terms):
        bonds.set_terms(security, bonds.checked(*terms))
    prices.record(security, price, clean_price)


@set_up("repo_instruments", "named", order=41)
def list_instrument(
    stage: Stage,
    code: str,
    *,
    term: int,
    securities: list[str],
    haircut_pct: Decimal,
    lowest_rate: Decimal | None = None,
    highest_rate: Decimal | None = None,
) -> None:
    """The Board's approval of the term is taken as given."""
    instrument = save_valid(
        Instrument(
            code=code, term=term, haircut_pct=haircut_pct, lowest_rate=lowest_rate, highest_rate=highest_rate
        )
    )
    instrument.securities.set([by_code(Security, name) for name in securities])
    if term not in instruments.standard_terms():
        AUTOMATIC_TERMS.change(f"{AUTOMATIC_TERMS.current()}, {term}", clock.today())


@set_up("depository_accounts", "named", order=42)
def set_account(
    stage: Stage, name: str, *, controlled: bool = False, barred: list[str] | None = None
) -> None:
    account = account_of(name)
    account.barred.set([by_code(Security, code) for code in barred or []])
    if controlled:
        account.controller = Controller.objects.create(name=name)
        account.save()


@action("repo_change_controller")
def change_controller(stage: Stage, *, account: str, controlled: bool) -> None:
    controller = Controller.objects.create(name=stage.key()) if controlled else None
    controllers.change(account_of(account), controller)


@action("security_price")
def security_price(
    stage: Stage, *, security: str, price: Decimal | None = None, clean_price: Decimal | None = None
) -> None:
    prices.record(by_code(Security, security), price, clean_price)


@action("security_delist")
def delist(stage: Stage, *, security: str) -> None:
    row = by_code(Security, security)
    row.delisted_on = clock.today()
    save_valid(row)


@action("security_ban")
def ban(stage: Stage, *, security: str, ground: BanGround) -> None:
    bans.ban(by_code(Security, security), ground, decision(stage))


@action("security_lift_ban")
def lift_ban(stage: Stage, *, security: str, coupon_paid_on: date | None = None) -> None:
    row = by_code(Security, security).bans_in_force().first()
    if row is None:
        raise Refusal("already_lifted", _("The ban has been lifted."))
    bans.lift(row, decision(stage), coupon_paid_on)


@action("corporate_action")
def corporate_action(
    stage: Stage,
    *,
    security: str,
    kind: Literal["income", "principal", "reorganisation", "meeting", "other"],
    per_security: Decimal = Decimal(0),
    withholding_pct: Decimal = Decimal(0),
    day: date | None = None,
) -> None:
    corporate_actions.register(
        CorporateAction(
            security=by_code(Security, security),
            kind=kind,
            day=day or clock.today(),
            per_security=per_security,
            withholding_pct=withholding_pct,
        )
    )
