"""The opening leg (RR 16, 17, 20, 27, 28)."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import clock
from core.refusals import Refusal
from core.states import advance
from repo import timeline
from repo.guards import has_passed, require_state
from repo.locking import fresh
from repo.models import Amendment, Claim, Deal, Instruction, Side
from repo.rule_settings import CUT_OFF, FAILED_OPENING_PCT
from repo.rules import penalties
from repo.running import revaluation
from repo.settlement import endings, instructions


def instruct_if_confirmed(deal: Deal) -> None:
    if any(party.owes_opening_confirmation for party in deal.parties.all()):
        return
    if deal.amendments.filter(state=Amendment.State.PROPOSED).exists():
        return
    instructions.order(
        deal, Instruction.Kind.OPENING, Side.BUYER, deal.opening_amount, block=not deal.is_direct
    )


def require_opening_day(deal: Deal) -> None:
    require_state(deal, Deal.State.CONCLUDED)
    if has_passed(CUT_OFF, deal.opened_on):
        message = _("This could be done by %(hour)s on the opening day.")
        raise Refusal("too_late", message, "RR 16, 20", hour=CUT_OFF.on(deal.opened_on))


def check_confirmation(deal: Deal, side: str) -> None:
    require_opening_day(deal)
    if not deal.party(side).owes_opening_confirmation:
        raise Refusal("nothing_to_confirm", _("Nothing awaits this confirmation."), "RR 20")


@transaction.atomic
def confirm(deal: Deal, side: str, *, agree: bool) -> None:
    """The answer of that side's controller."""
    deal = fresh(deal)
    check_confirmation(deal, side)
    timeline.record_confirmation(deal, side, Instruction.Kind.OPENING.label, agree)
    if not agree:
        fail(deal, [side])
        return
    deal.parties.filter(side=side).update(opening_confirmed_at=clock.now())
    instruct_if_confirmed(deal)


def settle(deal: Deal) -> None:
    deal = advance(deal, "open")
    timeline.announce(deal, Deal.State.OPEN.label, clause="RR 16, 17")
    if deal.is_direct:
        revaluation.revalue(deal)


def fail(deal: Deal, at_fault: Collection[str], *, with_penalty: bool = True) -> None:
    deal = endings.fail(deal, "fail_opening", at_fault, "RR 27, 28")
    if with_penalty and len(at_fault) == 1:
        penalty = penalties.share_of_opening(
            deal.opening_amount, FAILED_OPENING_PCT.on(deal.opened_on), "RR 27"
        )
        endings.charge_penalty(deal, Claim.Kind.OPENING_PENALTY, next(iter(at_fault)), penalty)


def fail_unconfirmed(day: date) -> None:
    """At the cut-off. A substitute that the buyer has not accepted counts as refused."""
    for deal in Deal.objects.filter(state=Deal.State.CONCLUDED, opened_on__lte=day).order_by("pk"):
        if deal.amendments.filter(state=Amendment.State.PROPOSED).exists():
            fail(deal, [Side.SELLER], with_penalty=False)
        elif silent := [party.side for party in deal.parties.all() if party.owes_opening_confirmation]:
            fail(deal, silent)
