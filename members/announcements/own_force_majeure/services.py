from datetime import datetime
from typing import TypedDict

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.keys import first_use
from core.reckoning import reckon
from core.refusals import Refusal
from core.roles import Role
from core.rules.text import Text, Words
from core.snapshot import forget
from core.states import advance, lock
from core.validation import save_valid
from members import ledger
from members.announcements import force_majeure
from members.announcements.models import ForceMajeureNotice
from members.approvals import services as approvals
from members.approvals.kinds import Effect, Kind
from members.approvals.models import Approval
from members.models import Member, User
from members.notices import notify

DECIDERS = (Role.CLEARING, Role.RISK)
State = ForceMajeureNotice.State


class _Terms(TypedDict):
    notice: int


def awaiting_decision() -> QuerySet[ForceMajeureNotice]:
    return ForceMajeureNotice.objects.filter(state=State.GIVEN)


def lasting() -> QuerySet[ForceMajeureNotice]:
    return ForceMajeureNotice.objects.filter(state=State.ACCEPTED, ended_at=None)


def may_end(notice: ForceMajeureNotice) -> bool:
    return notice.ended_at is None and notice.state != State.REFUSED


@transaction.atomic
def give(
    member: Member, key: str, began_at: datetime, expected_end: datetime, description: str, evidence: str = ""
) -> ForceMajeureNotice:
    """It moves nothing until it is accepted. A known key returns the first notice."""
    ledger.lock_books()
    own = ForceMajeureNotice.objects.filter(member=member)
    content = {"began_at": began_at, "expected_end": expected_end, "description": description}
    if known := first_use(own, key, **content):
        return known
    force_majeure.check_beginning(began_at)
    if not began_at < expected_end <= clock.now() + force_majeure.OLDEST:
        message = _("The expected end must come after the beginning, and within %(days)s days from now.")
        raise Refusal("bad_expected_end", message, "CR 30.2", days=force_majeure.OLDEST.days)
    if other := own.filter(ended_at=None).exclude(state=State.REFUSED).first():
        raise Refusal("already_open", _("Report the end of %(number)s first."), "CR 30.2", number=str(other))
    notice = save_valid(ForceMajeureNotice(member=member, key=key, evidence=evidence, **content))
    audit.record("give", notice, State.GIVEN.label)
    return notice


@transaction.atomic
def end(notice: ForceMajeureNotice, ended_at: datetime) -> ForceMajeureNotice:
    """Reported by the member, or by staff who know better."""
    ledger.lock_books()
    notice = lock(notice)
    if not may_end(notice):
        raise Refusal("already_ended", _("This force majeure has already ended."))
    force_majeure.check_end(notice.began_at, ended_at)
    notice.ended_at = ended_at
    notice.end_recorded_at = clock.now() if notice.state == State.ACCEPTED else None
    notice.save(update_fields=["ended_at", "end_recorded_at"])
    audit.record("end", notice, _("Ended"), ended_at=ended_at)
    _follow()
    return notice


def prepare_acceptance(notice: ForceMajeureNotice, user: User, reason: str, key: str = "") -> Approval:
    return approvals.prepare(_ACCEPTANCE, user, {"notice": notice.pk}, reason, key=key)


@transaction.atomic
def accept(notice: ForceMajeureNotice) -> ForceMajeureNotice:
    """Staff reach this through a second person's approval."""
    ledger.lock_books()
    notice = advance(notice, "accept")
    body = _("Your settlement deadlines move by the time that it lasts, and no penalty runs meanwhile.")
    _tell(notice, Text(_("Your notice of force majeure %(number)s is accepted"), number=str(notice)), body)
    _follow()
    return notice


@transaction.atomic
def refuse(notice: ForceMajeureNotice, reason: str) -> ForceMajeureNotice:
    notice = advance(notice, "refuse", note=reason)
    _tell(notice, Text(_("Your notice of force majeure %(number)s is refused"), number=str(notice)), reason)
    return notice


def _follow() -> None:
    forget()
    reckon(cause=force_majeure.CAUSE)


def _tell(notice: ForceMajeureNotice, subject: Text, body: Words) -> None:
    notify(notice.member, "force_majeure", subject, body, clause="CR 30.2", link=notice.get_absolute_url())


def _describe(terms: _Terms) -> Effect:
    notice = awaiting_decision().filter(pk=terms["notice"]).first()
    if notice is None:
        raise Refusal("already_decided", _("This notice has already been decided on."))
    return Effect(
        Text(_("Accept the force majeure of %(member)s"), member=notice.member.code),
        [
            (_("Deadlines and penalties stand still from"), notice.began_at),
            (_("Expected to end"), notice.expected_end),
            (_("Ended"), notice.ended_at),
            (_("What happened"), notice.description),
            (_("Evidence"), notice.evidence),
        ],
    )


_ACCEPTANCE = Kind(
    "own_force_majeure",
    _("A member's force majeure"),
    DECIDERS,
    _describe,
    lambda approval: accept(ForceMajeureNotice.objects.get(pk=approval.terms["notice"])),
)
