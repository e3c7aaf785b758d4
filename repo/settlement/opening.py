"""The opening leg (RR 16, 17, 20, 27, 28)."""

from collections.abc import Collection, Iterable
from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import clock
from core.refusals import Refusal
from core.states import advance
from repo import timeline
from repo.checks import has_passed, require_state
from repo.locking import fresh
from repo.models import Amendment, Claim, Deal, Instruction, Party, Side
from repo.rule_settings import CUT_OFF, FAILED_OPENING_PCT
from repo.rules import penalties
from repo.rules.figures import Figure
from repo.running import revaluation
from repo.settlement import closing, endings, instructions


def instruct_if_confirmed(deal: Deal) -> None:
    if has_every_consent(deal):
        instruct(deal, deal.parties.all())


def instruct(deal: Deal, parties: Iterable[Party]) -> None:
    kind = Instruction.Kind.OPENING
    instructions.order(deal, kind, Side.BUYER, deal.opening_amount, parties=parties, block=not deal.is_direct)


def has_every_consent(deal: Deal) -> bool:
    if any(party.owes_opening_confirmation for party in deal.parties.all()):
        return False
    return not deal.amendments.filter(state=Amendment.State.PROPOSED).exists()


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
        _fail_for_want_of(deal, [side])
        return
    deal.parties.filter(side=side).update(opening_confirmed_at=clock.now())
    instruct_if_confirmed(deal)


def settle(deal: Deal) -> None:
    deal = advance(deal, "open")
    timeline.announce(deal, Deal.State.OPEN.label, clause="RR 16, 17")
    if deal.is_direct:
        revaluation.revalue(deal)
    if deal.closing_date <= clock.today():
        closing.catch_up(deal)


def fail(deal: Deal, at_fault: Collection[str], *, with_penalty: bool = True) -> None:
    deal = endings.fail(deal, "fail_opening", at_fault, "RR 27, 28")
    if with_penalty and len(at_fault) == 1:
        endings.charge_penalty(deal, Claim.Kind.OPENING_PENALTY, next(iter(at_fault)), penalty_for(deal))


def penalty_for(deal: Deal) -> Figure:
    return penalties.share_of_opening(deal.opening_amount, FAILED_OPENING_PCT.on(deal.opened_on), "RR 27")


def fail_unconfirmed(day: date) -> None:
    """At the cut-off. A substitute that the buyer has not accepted counts as refused."""
    for deal in Deal.objects.filter(state=Deal.State.CONCLUDED, opened_on__lte=day).order_by("pk"):
        if deal.amendments.filter(state=Amendment.State.PROPOSED).exists():
            fail(deal, [Side.SELLER], with_penalty=False)
        elif silent := [party.side for party in deal.parties.all() if party.owes_opening_confirmation]:
            _fail_for_want_of(deal, silent)


def _fail_for_want_of(deal: Deal, sides: list[str]) -> None:
    """A buyer's controller that won't confirm a substitute has refused it, which costs the buyer nothing."""
    if sides == [Side.BUYER] and deal.amendments.filter(state=Amendment.State.APPLIED).exists():
        fail(deal, [Side.SELLER], with_penalty=False)
    else:
        fail(deal, sides)
