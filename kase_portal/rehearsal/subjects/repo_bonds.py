"""Bonds, a dealer's guards, and corrections in repo. Each correction goes through its approval."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from core.roles import Role
from core.rules.money import ZERO
from kase_portal.rehearsal.subjects.corrections import clerk
from kase_portal.rehearsal.subjects.repo_deals import find_deal
from kase_portal.rehearsal.subjects.repo_market import DayCount, account_of
from kase_portal.rehearsal.vocabulary import Stage, action, by_code, fact, subject
from members.approvals import services
from members.approvals.models import Approval
from members.models import Member, User
from repo.checks import side_of
from repo.corrections import depository, issuers
from repo.market import bonds, listings
from repo.market.listings import Listing
from repo.models import Claim, CorporateAction, Fault, Instruction, Security
from repo.settlement import claims
from repo.trading import holdings, limits

_REASON = "Rehearsal"
Payment = Literal["income", "principal"]


@subject("security", lambda scenario, name: name in scenario.named("securities"))
def find_security(stage: Stage, name: str) -> Listing:
    return listings.of(by_code(Security, name))


fact("security", "market_price")(lambda listing: listing.market_price().value)
fact("security", "accrued")(lambda listing: getattr(listing.accrued(), "value", ZERO))


def _preparer() -> User:
    return clerk("rehearsal.preparer")


def _approve(approval: Approval) -> None:
    services.approve(approval, clerk("rehearsal.approver"))


@action("bond_terms")
def bond_terms(
    stage: Stage,
    *,
    security: str,
    nominal: Decimal,
    coupon_pct: Decimal,
    maturity: date,
    coupons_per_year: int | None = None,
    day_count: DayCount | None = None,
) -> None:
    row, bond = (
        by_code(Security, security),
        bonds.checked(nominal, coupon_pct, coupons_per_year, maturity, day_count),
    )
    if bonds.needs_second_person(row):
        _approve(issuers.prepare_terms(row, _preparer(), bond, _REASON))
    else:
        bonds.set_terms(row, bond)


@action("correct_issuer_payment")
def correct_payment(
    stage: Stage,
    *,
    security: str,
    day: date,
    kind: Payment = "income",
    per_security: Decimal | None = None,
    withholding_pct: Decimal | None = None,
    new_day: date | None = None,
) -> None:
    row = _payment(security, kind, day)
    old = issuers.Payment.of(row)
    payment = issuers.Payment(
        new_day or day,
        old.per_security if per_security is None else per_security,
        old.withholding_pct if withholding_pct is None else withholding_pct,
    )
    _approve(issuers.prepare_payment(row, _preparer(), payment, _REASON))


@action("withdraw_issuer_payment")
def withdraw_payment(stage: Stage, *, security: str, day: date, kind: Payment = "income") -> None:
    _approve(issuers.prepare_payment(_payment(security, kind, day), _preparer(), None, _REASON))


def _payment(security: str, kind: str, day: date) -> CorporateAction:
    if row := by_code(Security, security).actions.filter(kind=kind, day=day, withdrawn_at=None).first():
        return row
    raise Refusal("no_payment", _("Only an issuer's payment that stands can be corrected."))


@action("repo_correct_report")
def correct_report(
    stage: Stage,
    *,
    repo: str,
    leg: Literal["opening", "closing", "compensation"],
    outcome: Literal["settled", "failed", "awaiting"],
    guilty: str = "",
    settled_at: datetime | None = None,
    compensation_unpaid: bool = False,
) -> None:
    deal = find_deal(stage, repo)
    reported = deal.instructions.filter(
        kind=leg, state__in=[Instruction.State.SETTLED, Instruction.State.FAILED]
    )
    at_fault = guilty if guilty in ("", Fault.BOTH) else side_of(deal, by_code(Member, guilty))
    report = depository.Report(outcome, at_fault, settled_at, compensation_unpaid)
    _approve(depository.prepare(reported.first() or deal, _preparer(), report, _REASON))


@action("repo_limit")
def set_limit(stage: Stage, *, member: str, counterparty: str = "", amount: Decimal | None = None) -> None:
    firm, name = by_code(Member, member), f"rehearsal.{member.lower()}"
    user = User.objects.filter(username=name).first()
    user = user or User.objects.create_user(name, member=firm, roles=[Role.MEMBER_ADMIN])
    limits.set_limit(user, by_code(Member, counterparty) if counterparty else None, amount)


@action("repo_holding")
def report_holding(stage: Stage, *, account: str, security: str, quantity: int) -> None:
    holdings.report(account_of(account), by_code(Security, security), quantity)


@action("repo_waive_claim")
def waive_claim(stage: Stage, *, repo: str, amount: Decimal | None = None) -> None:
    """Of the deal's oldest unpaid claim."""
    claim = find_deal(stage, repo).claims.filter(state=Claim.State.UNPAID).last()
    if claim is None:
        raise Refusal("no_claim", _("Nothing is owed on %(deal)s."), deal=repo)
    claims.waive(claim, claim.creditor, stage.key(), amount)
