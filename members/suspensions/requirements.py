"""The Board suspends a member that no longer meets the requirements (CR 3.2)."""

from datetime import date, timedelta

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import alerts, audit, clock
from core.decisions import require_decision
from core.models import Decision
from core.reckoning import reckon
from core.refusals import Refusal
from core.rules.text import Text
from core.states import lock
from members import ledger
from members.models import Member, Suspension
from members.notices import notify

GROUND = Suspension.Ground.REQUIREMENTS
LATEST_START = timedelta(days=366)


def can_be_lifted(suspension: Suspension) -> bool:
    return suspension.ground == GROUND and suspension.lifted_on is None


@transaction.atomic
def suspend(member: Member, decision: Decision, starts_on: date, reason: str) -> Suspension:
    """It may place no new orders. Its positions are still cleared, and it can still take out its excess."""
    require_decision(decision, Decision.Body.BOARD, "CR 3.2")
    ledger.lock_books()
    if not clock.today() <= starts_on <= clock.today() + LATEST_START:
        raise Refusal("bad_start", _("A suspension starts today, or within a year."))
    if member.suspensions.filter(ground=GROUND, lifted_on=None).exists():
        raise Refusal("already_suspended", _("%(member)s is suspended already."), member=member.code)
    suspension = Suspension.objects.create(
        member=member, ground=GROUND, decision=decision, starts_on=starts_on
    )
    _announce(
        suspension,
        "suspend",
        Text(_("Suspended from all markets from %(day)s"), day=starts_on),
        decision,
        reason,
    )
    alerts.tell_colleagues(suspension, Text(_("Suspend %(member)s"), member=member.code))
    reckon(cause=_("The Board has suspended your firm."))
    return suspension


@transaction.atomic
def lift(suspension: Suspension, decision: Decision, reason: str) -> Suspension:
    require_decision(decision, Decision.Body.BOARD, "CR 3.2")
    ledger.lock_books()
    suspension = lock(suspension)
    if not can_be_lifted(suspension):
        raise Refusal("not_liftable", _("This suspension is over, or ends only when the invoices are paid."))
    suspension.lifted_on = clock.today()
    suspension.save(update_fields=["lifted_on"])
    _announce(suspension, "lift_suspension", Text(_("Suspension lifted")), decision, reason)
    return suspension


def _announce(suspension: Suspension, action: str, what: Text, decision: Decision, reason: str) -> None:
    why = Text("%(reason)s (%(decision)s)", reason=reason, decision=decision.in_words())
    for subject in (suspension, suspension.member):
        audit.record(action, subject, Text("%(what)s: %(why)s", what=what, why=why))
    notify(suspension.member, action, what, why, clause="CR 3.2", link="/membership/")
