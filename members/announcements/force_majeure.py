"""Declares and ends force majeure (CR 29, 30). core.deadlines moves the deadlines."""

from datetime import date, datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.models import ForceMajeure
from core.reckoning import reckon
from core.refusals import Conflict, Refusal
from core.rules.text import Text, Words
from core.snapshot import forget
from core.states import lock
from core.validation import save_valid
from members import ledger
from members.announcements import publishing
from members.announcements.rule_settings import CERTIFICATE_DAYS

Ground = ForceMajeure.Ground
# Catches a mistyped year, which would move every open deadline.
OLDEST = timedelta(days=180)
CAUSE = _("Force majeure has been recorded (CR 30.3).")


def lasting() -> QuerySet[ForceMajeure]:
    return ForceMajeure.objects.filter(ended_at=None)


def certificate_due(period: ForceMajeure) -> date | None:
    if period.evidence:
        return None
    began = clock.day_of(period.began_at)
    return began + timedelta(days=CERTIFICATE_DAYS.on(began))


def check_beginning(began_at: datetime) -> None:
    if not clock.now() - OLDEST <= began_at <= clock.now():
        raise Refusal(
            "bad_beginning", _("The beginning must lie within the last %(days)s days."), days=OLDEST.days
        )


def check(ground: str, began_at: datetime, evidence: str, ended_at: datetime | None) -> None:
    check_beginning(began_at)
    if ended_at:
        check_end(began_at, ended_at)
    if not evidence.strip() and ground != Ground.PAYMENT_SYSTEM:
        raise Refusal("no_evidence", _("Name the document that proves it."), "CR 29.2, 29.4")


@transaction.atomic
def declare(
    ground: str, began_at: datetime, description: str, evidence: str = "", ended_at: datetime | None = None
) -> ForceMajeure:
    """Only the payment system's certificate may follow later (CR 29.3). `description` is published."""
    check(ground, began_at, evidence, ended_at)
    # Deadlines are judged under this lock.
    ledger.lock_books()
    if ForceMajeure.objects.filter(ground=ground, began_at=began_at).exists():
        raise Conflict("already_declared", _("This force majeure has already been declared."))
    period = save_valid(
        ForceMajeure(
            ground=ground, began_at=began_at, ended_at=ended_at, description=description, evidence=evidence
        )
    )
    forget()
    audit.record("declare", period, _("Declared"))
    if ended_at:
        _announce_end(period)
    else:
        title = Text(_("Force majeure since %(began)s"), began=began_at)
        _announce(period, title, _("Settlement deadlines stand still, and no penalty runs, until it ends."))
    reckon(cause=CAUSE)
    return period


@transaction.atomic
def end(period: ForceMajeure, ended_at: datetime) -> ForceMajeure:
    ledger.lock_books()
    period = lock(period)
    if period.ended_at:
        raise Refusal("already_ended", _("This force majeure has already ended."))
    check_end(period.began_at, ended_at)
    period.ended_at, period.end_recorded_at = ended_at, clock.now()
    period.save()
    forget()
    audit.record("end", period, _("Ended"), ended_at=ended_at)
    _announce_end(period)
    reckon(cause=CAUSE)
    return period


@transaction.atomic
def add_evidence(period: ForceMajeure, evidence: str) -> None:
    period = lock(period)
    period.evidence = f"{period.evidence}\n{evidence}".strip()
    period.save()
    audit.record("add_evidence", period, _("Evidence added"), evidence=evidence)


def check_end(began_at: datetime, ended_at: datetime) -> None:
    if not began_at < ended_at <= clock.now():
        raise Refusal("bad_end", _("The end must come after the beginning, and not lie in the future."))


def _announce_end(period: ForceMajeure) -> None:
    title = Text(
        _("Force majeure lasted from %(began)s to %(ended)s"), began=period.began_at, ended=period.ended_at
    )
    _announce(period, title, _("Settlement deadlines move by the time that it took from them."))


def _announce(period: ForceMajeure, title: Text, consequence: Words) -> None:
    body = Text(
        "%(ground)s.\n%(description)s\n%(consequence)s",
        ground=Ground(period.ground).label,
        description=period.description,
        consequence=consequence,
    )
    publishing.publish(publishing.Kind.FORCE_MAJEURE, title, body, clause="CR 30.3")
