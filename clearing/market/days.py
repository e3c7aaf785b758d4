"""Which trading days are cleared, and the lock that keeps intake and the session apart."""

from datetime import date, datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.models import CompleteDay, Session
from clearing.rule_settings import TRADING_CLOSES, TRADING_OPENS
from core import audit, calendar, clock
from core.compiled import compiled
from core.queueing import enqueue
from core.reading import shared
from core.refusals import Refusal
from core.states import lock_name
from core.tasks import run_timetable

_FEED_LOCK = "futures feed"


def opens_at(day: date) -> datetime:
    return clock.at(day, TRADING_OPENS.on(day))


def closes_at(day: date) -> datetime:
    return clock.at(day, TRADING_CLOSES.on(day))


@shared
def last_session(before: date | None = None) -> Session | None:
    return _last_session_before.first(before or date.max)


@compiled
def _last_session_before(day: date) -> QuerySet[Session]:
    completed = Session.objects.filter(state=Session.State.COMPLETED).defer("margin_model")
    return completed.filter(day__lt=day).order_by("-day")[:1]


def last_cleared_day() -> date | None:
    session = last_session()
    return session.day if session else None


def cleared_through() -> date:
    """The last cleared day, for comparing: before the first session, it is earlier than any day."""
    return last_cleared_day() or date.min


def is_cleared(day: date) -> bool:
    return Session.objects.filter(state=Session.State.COMPLETED, day__gte=day).exists()


@shared
def reopened_day() -> date | None:
    """The day that has been reopened, until it is cleared again."""
    return _reopened_days.first()


@compiled
def _reopened_days() -> QuerySet[Session, date]:
    return Session.objects.filter(state=Session.State.REOPENED).values_list("day", flat=True)


def trading_day() -> date:
    """The day being traded, or the next one if today is a day off or has been cleared."""
    day = calendar.working_day_from(clock.today())
    return calendar.next_working_day(day) if cleared_through() >= day else day


def lock_for_intake() -> date | None:
    """Keeps any session from running until this transaction ends, and returns the last cleared day."""
    keep_sessions_off()
    return last_cleared_day()


def keep_sessions_off() -> None:
    lock_name(_FEED_LOCK, shared=True)


def try_lock_for_session() -> bool:
    """False while any intake is under way. It does not wait, as the session already holds the books."""
    return lock_name(_FEED_LOCK, wait=False)


def require_open(day: date) -> None:
    """Refuses a day that can't be cleared: a day off, a day to come, or one cleared already."""
    if not calendar.is_working_day(day):
        raise Refusal("day_off", _("%(day)s is not a working day."), day=day)
    if day > clock.today():
        raise Refusal("future_day", _("%(day)s has not come yet."), day=day)
    if is_cleared(day):
        raise Refusal("day_cleared", _("%(day)s has already been cleared."), "CR 18.5", day=day)


@transaction.atomic
def declare_complete(day: date) -> CompleteDay:
    """Releases a held session. Declaring a day again changes nothing."""
    if known := CompleteDay.objects.filter(day=day).first():
        return known
    require_open(day)
    declared, _created = CompleteDay.objects.get_or_create(day=day)
    audit.record("declare_complete", declared, _("All of the day's trades are in"))
    enqueue(run_timetable)
    return declared
