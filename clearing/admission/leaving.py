"""Leaving the market: the request and the Council's decision (CR 20.4, FR 33)."""

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.admission import refunds
from clearing.admission.models import Application, Departure
from clearing.admission.rule_settings import REFUND_DAYS
from clearing.defaults import dues
from clearing.defaults.models import Default
from clearing.makers import billing
from clearing.market import days, positions
from clearing.models import Order
from clearing.session import after_execution
from clearing.transfers import checks, orders
from clearing.transfers.models import Destination
from core import alerts, clock, deadlines
from core.decisions import require_decision
from core.models import Decision
from core.reckoning import Scope, reckon
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.states import advance, lock
from members import ledger
from members.models import Member, User
from members.paperwork import signing

MAY_ASK = (Member.Status.ADMITTED, Member.Status.ACTIVE, Member.Status.DEFAULTED)
# An expelled firm does not ask, but it too gets back what is left once it owes nothing.
MAY_BE_DECIDED = (*MAY_ASK, Member.Status.EXPELLED)
EARLIEST_DECISION_DAYS = 3660


def obstacles(member: Member) -> list[Refusal]:
    """What must be dealt with before the Council's decision can take effect."""
    found = checks.unmet_obligations(member)
    if not found and positions.holdings(member):
        # A position closed today still has its variation margin to pay.
        found.append(
            Refusal("not_cleared", _("The member's last trades have not been cleared yet."), "CR 20.4")
        )
    if any(after_execution.amounts_due().get(member.code, {}).values()):
        message = _("A correction of an executed series is still to be settled with the member.")
        found.append(Refusal("correction_due", message, "CR 20.4"))
    if dues.open_cases().filter(member=member).exclude(state__in=Default.AFTER_WATERFALL).exists():
        found.append(
            Refusal("default_under_way", _("The member's default has not been settled yet."), "FR 33")
        )
    if fees := sum((charge.amount for charge in billing.accrued(member)), ZERO):
        message = _("Fees of %(amount)s are still to be invoiced and paid.")
        found.append(Refusal("fees_accrued", message, "FR 33", amount=Tenge(fees)))
    standing = Order.objects.filter(member=member, day=days.trading_day(), ended_at=None)
    if standing.exists():
        found.append(Refusal("orders_standing", _("Orders still stand in the trading system."), "CR 20.4"))
    return found


def prepare(member: Member, user: User | None, *, key: str, destination: str = Destination.BANK) -> Departure:
    """A member may ask while it still has positions to close."""
    departure = Departure(member=member, key=key, destination=destination)
    return signing.prepare(departure, user, destination, lambda: _check(departure, MAY_ASK))


@transaction.atomic
def sign(departure: Departure, user: User | None) -> Departure:
    departure = signing.add_signature(departure, user)
    _check(departure, MAY_ASK)
    return advance(departure, "submit")


@transaction.atomic
def decide(departure: Departure, decision: Decision) -> Departure:
    """Ends the membership, and orders the refunds for the next working morning."""
    require_decision(decision, Decision.Body.COUNCIL, "FR 33")
    if (clock.today() - decision.decided_on).days > EARLIEST_DECISION_DAYS:
        raise Refusal("old_decision", _("The decision is too old. Check its date."), "FR 33")
    ledger.lock_books()
    if not days.try_lock_for_session():
        raise Refusal("trades_loading", _("Trades are being loaded. Try again in a moment."))
    due_at = deadlines.within_working_days(decision.decided_on, REFUND_DAYS.on(decision.decided_on))
    departure = advance(departure, "decide", decision, due_at, note=decision.in_words())
    _check(departure, MAY_BE_DECIDED)
    member = lock(departure.member)
    if found := obstacles(member):
        raise found[0]
    if member.status != Member.Status.EXPELLED:
        for case in dues.open_cases().filter(member=member):
            advance(case, "leave", decision)
        advance(member, "leave", note=decision.in_words())
    _close_requests(member)
    body = Text(_("Your margin and guarantee contributions will be returned by %(due)s."), due=due_at)
    signing.tell(departure, _("Your membership of the derivatives market has ended"), body)
    reckon(Scope.MONEY)
    return refunds.review(lock(departure))


@transaction.atomic
def decide_unasked(member: Member, decision: Decision, destination: str, *, key: str) -> Departure:
    """For a firm that the Council has removed without its asking."""
    departure = Departure(member=member, key=key, destination=destination)
    departure = signing.prepare(departure, None, [destination, decision], lambda: None)
    if not departure.is_draft:
        return departure
    alerts.tell_colleagues(departure, Text(_("End the membership of %(member)s"), member=member.code))
    return decide(advance(signing.add_signature(departure, None), "submit"), decision)


def _check(departure: Departure, statuses: tuple[Member.Status, ...]) -> None:
    member = departure.member
    if member.status not in statuses:
        message = _("A firm whose status is “%(status)s” can't leave.")
        raise Refusal("cannot_leave", message, "FR 33", status=Member.Status(member.status).label)
    others = Departure.objects.filter(member=member, state__in=Departure.OPEN).exclude(pk=departure.pk)
    if other := others.first():
        raise Refusal("already_open", _("%(number)s is still under way."), number=other.number)


def _close_requests(member: Member) -> None:
    reason = _("The firm has left the market. All its money is being refunded.")
    for order in orders.accepted().filter(member=member):
        signing.refuse(order, reason)
    for application in Application.objects.filter(member=member, state__in=Application.OPEN):
        advance(application, "lapse", reason, note=reason)
