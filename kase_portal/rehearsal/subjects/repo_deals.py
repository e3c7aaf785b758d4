"""Repo deals: how they are struck, what the sides and the depository do, and their facts."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from django.utils.translation import gettext_lazy as _

from core import clock
from core.models import Decision
from core.refusals import Refusal
from core.rules.money import ZERO
from kase_portal.rehearsal.script import Scenario
from kase_portal.rehearsal.subjects.exchange import decision
from kase_portal.rehearsal.subjects.repo_market import account_of
from kase_portal.rehearsal.vocabulary import Stage, action, by_code, fact, subject
from members.models import Invoice, Member
from repo import confirmations
from repo.checks import side_of
from repo.market import corporate_actions, sanctions
from repo.market.eligibility import Principal
from repo.models import (
    Amendment,
    Claim,
    Consent,
    CorporateAction,
    Deal,
    Fault,
    Instruction,
    Instrument,
    Order,
    Security,
    Side,
    other,
)
from repo.running import amendments, compensation, early_closing, revaluation
from repo.settlement import claims, closing, instructions, reports
from repo.trading import auction, offers
from repo.trading.quotes import Terms

Ground = Literal["missed_compensation", "no_valuation", "reorganisation", "corporate_action"]
_EVENTS = {
    "reorganisation": CorporateAction.Kind.REORGANISATION,
    "corporate_action": CorporateAction.Kind.OTHER,
}


def _is_repo(scenario: Scenario, name: str) -> bool:
    orders = scenario.actions("repo_order")
    borrows, lends = ({each["id"] for each in orders if each["side"] == side} for side in ("borrow", "lend"))
    is_match = any(
        name.removeprefix(f"{borrow}+") in lends for borrow in borrows if name.startswith(f"{borrow}+")
    )
    return is_match or any(each["id"] == name for each in scenario.actions("repo_direct"))


@subject("repo", _is_repo)
def find_deal(stage: Stage, name: str) -> Deal:
    if f"repo:{name}" not in stage.names:
        raise _unknown(Deal, name)
    return Deal.objects.get(pk=stage.names[f"repo:{name}"])


@subject(
    "repo_order", lambda scenario, name: any(each["id"] == name for each in scenario.actions("repo_order"))
)
def find_order(stage: Stage, name: str) -> Order:
    if order := Order.objects.filter(key=name).first():
        return order
    raise _unknown(Order, name)


def _unknown(model: type[Deal | Order], name: str) -> Refusal:
    return Refusal(
        "unknown_code", _("There is no %(kind)s %(code)s."), kind=model._meta.verbose_name, code=name
    )


def _require_new(name: str, *, taken: bool) -> None:
    if taken or len(name) > 100:
        raise Refusal("key_reused", _("The key “%(key)s” was already used for something else."), key=name)


def _principal(name: str) -> Principal:
    """A client's papers are taken as given."""
    account = account_of(name)
    return Principal(account, "Rehearsal", "Rehearsal") if account.client else Principal(account)


def _acting(stage: Stage, repo: str, by: str) -> tuple[Deal, str]:
    deal = find_deal(stage, repo)
    return deal, side_of(deal, by_code(Member, by.partition("/")[0]))


@action("repo_direct")
def direct(
    stage: Stage,
    *,
    id: str,
    seller: str,
    buyer: str,
    security: str,
    quantity: int,
    coverage_pct: Decimal,
    closing_date: date,
    risk_level_pct: Decimal,
    closing_price: Decimal | None = None,
    rate: Decimal | None = None,
    buyer_keeps_income: bool = False,
) -> None:
    _require_new(id, taken=f"repo:{id}" in stage.names)
    given = by_code(Security, security)
    terms = Terms(
        given, quantity, coverage_pct, closing_date, risk_level_pct, closing_price, rate, buyer_keeps_income
    )
    lender = _principal(buyer)
    offer = offers.make(id, _principal(seller), Side.SELLER, lender.account.member, terms)
    stage.names[f"repo:{id}"] = offers.accept(offer, lender).pk


@action("repo_order")
def place_order(
    stage: Stage,
    *,
    id: str,
    member: str,
    instrument: str,
    side: Literal["borrow", "lend"],
    amount: Decimal,
    rate: Decimal,
    security: str = "",
) -> None:
    _require_new(id, taken=Order.objects.filter(key=id).exists())
    given = by_code(Security, security) if security else None
    order = auction.place(id, _principal(member), by_code(Instrument, instrument), side, amount, rate, given)
    for deal in Deal.objects.filter(parties__order=order):
        borrow, lend = deal.parties.order_by("-side").values_list("order__key", flat=True)
        stage.names[f"repo:{borrow}+{lend}"] = deal.pk


@action("repo_cancel_order")
def cancel_order(stage: Stage, *, id: str) -> None:
    auction.cancel(find_order(stage, id))


@action("repo_settle")
def settle(
    stage: Stage, *, repo: str, compensation_unpaid: bool = False, settled_at: datetime | None = None
) -> None:
    """With `settled_at`, it is the leg that stood at the depository then, even if revoked since."""
    deal = find_deal(stage, repo)
    leg = Instruction.Kind.OPENING if deal.state == Deal.State.CONCLUDED else Instruction.Kind.CLOSING
    instruction = instructions.awaited(deal, leg)
    if settled_at:
        instruction = _standing_at(deal, [Instruction.Kind.OPENING, Instruction.Kind.CLOSING], settled_at)
    if instruction is None:
        raise Refusal("not_instructed", _("No leg of %(deal)s has been instructed."), "RR 15, 21", deal=repo)
    reports.record(instruction, Instruction.State.SETTLED, "", settled_at, compensation_unpaid)


def _standing_at(deal: Deal, kinds: list[Instruction.Kind], moment: datetime) -> Instruction | None:
    return deal.instructions.filter(kind__in=kinds, issued_at__lte=moment).first()


@action("repo_order_compensation")
def order_compensation(stage: Stage, *, repo: str) -> None:
    """Ordered by its payer, and not yet reported on."""
    deal = find_deal(stage, repo)
    owed = compensation.unpaid_demand(deal)
    compensation.order_payment(deal, owed.payer if owed else Side.SELLER)


@action("repo_settle_compensation")
def settle_compensation(stage: Stage, *, repo: str, settled_at: datetime | None = None) -> None:
    instruction = _standing_at(
        find_deal(stage, repo), [Instruction.Kind.COMPENSATION], settled_at or clock.now()
    )
    if instruction is None:
        raise Refusal("not_instructed", _("No leg of %(deal)s has been instructed."), "RR 15, 21", deal=repo)
    reports.record(instruction, Instruction.State.SETTLED, "", settled_at)


@action("repo_fail")
def fail(stage: Stage, *, repo: str, guilty: str) -> None:
    at_fault = Fault.BOTH if guilty == "both" else _acting(stage, repo, guilty)[1]
    reports.fail_due_leg(find_deal(stage, repo), at_fault)


@action("repo_ready")
def ready(stage: Stage, *, repo: str, by: str) -> None:
    closing.declare_ready(*_acting(stage, repo, by))


@action("repo_confirm")
def confirm(
    stage: Stage,
    *,
    repo: str,
    by: str,
    matter: Literal["opening", "closing", "amendment", "compensation"],
    agree: bool = True,
) -> None:
    deal, side = _acting(stage, repo, by)
    confirmations.answer(deal.party(side), matter, agree=agree)
    _settle_compensation(deal)


@action("repo_demand_compensation")
def demand_compensation(stage: Stage, *, repo: str, by: str) -> None:
    compensation.demand(*_acting(stage, repo, by))


@action("repo_pay_compensation")
def pay_compensation(stage: Stage, *, repo: str) -> None:
    order_compensation(stage, repo=repo)
    _settle_compensation(find_deal(stage, repo))


def _settle_compensation(deal: Deal) -> None:
    if instruction := instructions.awaited(deal, Instruction.Kind.COMPENSATION):
        reports.record(instruction, Instruction.State.SETTLED)


@action("repo_demand_early_close")
def demand_early_close(stage: Stage, *, repo: str, by: str, ground: Ground, as_given: bool = True) -> None:
    """With `as_given`, the issuer's action is put on record if it isn't there yet."""
    deal, side = _acting(stage, repo, by)
    if as_given and ground in _EVENTS and not early_closing.is_on_record(deal, ground):
        corporate_actions.register(
            CorporateAction(security=deal.security, kind=_EVENTS[ground], day=clock.today())
        )
    early_closing.demand(deal, side, ground)


@action("repo_change_date")
def change_date(stage: Stage, *, repo: str, closing_date: date) -> None:
    deal = find_deal(stage, repo)
    _agree(amendments.propose(deal, Side.SELLER, Amendment.Kind.DATE_CHANGE, closing_date=closing_date))


@action("repo_annul")
def annul(stage: Stage, *, repo: str) -> None:
    _agree(amendments.propose(find_deal(stage, repo), Side.SELLER, Amendment.Kind.ANNULMENT))


@action("repo_substitute")
def substitute(
    stage: Stage, *, repo: str, security: str, answer: Literal["accept", "refuse", "none"] = "accept"
) -> None:
    deal = find_deal(stage, repo)
    proposal = amendments.propose(
        deal, Side.SELLER, Amendment.Kind.SUBSTITUTION, security=by_code(Security, security)
    )
    if answer == "accept":
        _agree(proposal)
    elif answer == "refuse":
        amendments.decline(deal, other(proposal.side))


def _agree(proposal: Amendment) -> None:
    for side, capacity in amendments.missing_consents(proposal):
        if capacity != Consent.Capacity.CONTROLLER:
            amendments.consent(proposal.deal, side, capacity)


@action("repo_pay_claim")
def pay_claim(stage: Stage, *, repo: str, amount: Decimal) -> None:
    """Towards the deal's oldest unpaid claim."""
    claim = find_deal(stage, repo).claims.filter(state=Claim.State.UNPAID).last()
    if claim is None:
        raise Refusal("no_claim", _("Nothing is owed on %(deal)s."), deal=repo)
    claims.receive(claim, stage.key(), amount)


@action("repo_sanction")
def sanction(
    stage: Stage,
    *,
    repo: str,
    member: str,
    kind: Literal["fine", "expelled_for_repeat", "expelled_for_break"],
) -> None:
    council = decision(stage, Decision.Body.COUNCIL)
    sanctions.impose(find_deal(stage, repo), by_code(Member, member), kind, council, "Rehearsal")


def _register_fields(kind: str, names: str) -> None:
    for name in names.split():
        fact(kind, name)(lambda row, name=name: getattr(row, name))


_register_fields(
    "repo", "state quantity opening_price opening_amount rate closing_date closing_amount penalty"
)
_register_fields("repo_order", "state remaining")
fact("repo", "security")(lambda deal: deal.security.code)
fact("repo", "blocked")(lambda deal: deal.is_blocked)
fact("repo", "compensation_held")(lambda deal: deal.held)
fact("repo", "compensation_due")(lambda deal: getattr(compensation.unpaid_demand(deal), "amount", ZERO))
fact("repo", "deficit_pct")(
    lambda deal: revaluation.cover_of(deal).deficit().value if deal.is_direct else None
)
fact("repo", "claims_due")(lambda deal: sum((claim.balance.total for claim in deal.claims.all()), ZERO))
fact("repo", "late_charges")(
    lambda deal: sum((claim.balance.charge.value for claim in deal.claims.all()), ZERO)
)


@fact("repo", "final_payment")
def final_payment(deal: Deal) -> Decimal:
    """What was paid at the close; for a live deal, what would be."""
    return closing.net_sum(deal).value if deal.state in Deal.LIVE else deal.final_payment or ZERO


@fact("member", "repo_invoiced")
def repo_invoiced(member: Member) -> Decimal:
    return sum((each.amount for each in Invoice.objects.filter(member=member, key__startswith="repo-")), ZERO)
