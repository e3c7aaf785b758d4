"""Undoes the last session, and holds it again. Staff reach these through two people's approval."""

from collections.abc import Callable

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.market import days
from clearing.models import Correction, MarginCall, MemberPosition, SeriesResult, Session, Submission
from clearing.money import undoing
from clearing.session import readiness
from clearing.session.doubts import Doubts
from clearing.session.run import clear
from clearing.session.since import last_entry_id
from core import alerts
from core.reckoning import Scope, reckoning_after
from core.refusals import Refusal
from core.rules.text import Text
from core.states import advance
from members import ledger
from members.models import Member

# What two people who clear the day again answer for themselves.
_WAIVED = ("reopened", "held", "awaiting_file")


@transaction.atomic
def reopen(session: Session) -> Session:
    """Returns the session that takes its place. Nothing is deleted."""
    _lock()
    for bar in [*_bars(session), *(bar for found in hooks.reopening_barred(session) for bar in found)]:
        raise bar
    cause = Text(_("%(day)s has been reopened."), day=session.day)
    with reckoning_after(Scope.MONEY, cause=cause):
        undoing.undo_repayments(session, last_entry_id(session))
        undoing.undo_variation_margin(session)
        for call in session.margin_calls.exclude(state=MarginCall.State.CLOSED):
            advance(call, "annul", note=cause)
        for result in session.series_results.select_related("series"):
            if result.source == SeriesResult.Source.FINAL:
                advance(result.series, "undo_execution", note=cause)
            alerts.clear_alert(f"outside-limits:{result.series.code}:{session.day}")
        advance(session, "replace", Submission.objects.aggregate(last=Max("pk"))["last"])
        reopened = Session.objects.create(
            day=session.day, revision=session.revision + 1, state=Session.State.REOPENED
        )
        hooks.session_undone(session)
    return reopened


@transaction.atomic
def clear_again(session: Session, judge: Callable[[Doubts], None] | None = None) -> Session:
    _lock()
    for obstacle in readiness.obstacles(session.day):
        if obstacle.code not in _WAIVED:
            raise obstacle
    return clear(session.day, judge)


def _lock() -> None:
    ledger.lock_books()
    if not days.try_lock_for_session():
        raise readiness.still_loading()


def _bars(session: Session) -> list[Refusal]:
    found = []
    held = MemberPosition.objects.filter(session=session).values("member")
    gone = Member.objects.filter(pk__in=held, status__in=[Member.Status.LEFT, Member.Status.EXPELLED])
    for member in gone.order_by("code"):
        message = _("%(member)s had positions in that session, and is no longer a member.")
        found.append(Refusal("member_left", message, "FR 33", member=member.code))
    executed = session.series_results.filter(source=SeriesResult.Source.FINAL).values("series")
    for correction in Correction.objects.filter(after_execution=True, series__in=executed):
        message = _("Correction %(correction)s counts on the final price of %(series)s in that session.")
        found.append(Refusal("corrected", message, correction=str(correction), series=str(correction.series)))
    return found
