"""Reports that say when the thing happened, so that they can come late or twice."""

from datetime import datetime
from decimal import Decimal
from typing import Literal

from django.utils.translation import gettext_lazy as _

from clearing import intake
from core import clock
from core.refusals import Refusal
from core.rules.money import ZERO
from kase_portal.rehearsal.subjects.repo_deals import find_deal
from kase_portal.rehearsal.vocabulary import Stage, action, fact
from repo import confirmations
from repo.models import Claim, Deal, Instruction
from repo.settlement import reports


@action("late_trade")
def late_trade(
    stage: Stage,
    *,
    series: str,
    buyer: str,
    seller: str,
    quantity: int,
    price: Decimal,
    traded_at: datetime,
    id: str = "",
) -> None:
    intake.report_trade(id or stage.key(), traded_at, series, buyer, seller, quantity, price)


@action("repo_answer")
def answer(
    stage: Stage,
    *,
    repo: str,
    side: Literal["seller", "buyer"],
    matter: Literal["opening", "closing", "amendment", "compensation"],
    agree: bool = True,
) -> None:
    """A controller's. Unlike `repo_confirm`, it leaves the depository's report on compensation to come."""
    confirmations.answer(find_deal(stage, repo).party(side), matter, agree=agree)


@action("repo_report")
def report(
    stage: Stage,
    *,
    repo: str,
    leg: Literal["opening", "closing", "compensation"],
    at: datetime | None = None,
    guilty: Literal["seller", "buyer", "both"] | None = None,
) -> None:
    """On the instruction that the depository held at `at`, even if it has been revoked since."""
    at = at or clock.now()
    instruction = find_deal(stage, repo).instructions.filter(kind=leg, issued_at__lte=at).first()
    if instruction is None or Instruction.objects.filter(revokes=instruction, issued_at__lte=at).exists():
        raise Refusal("not_instructed", _("No leg of %(deal)s has been instructed."), "RR 15, 21", deal=repo)
    outcome = Instruction.State.FAILED if guilty else Instruction.State.SETTLED
    reports.record(instruction, outcome, guilty or "", settled_at=at)


@fact("repo", "income_claimed")
def income_claimed(deal: Deal) -> Decimal:
    return sum((claim.amount for claim in deal.claims.filter(kind=Claim.Kind.INCOME)), ZERO)
