from datetime import date

from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.market import days
from clearing.models import CompleteDay, DayFlow, Payment, SeriesResult, Session
from core import stage
from core.refusals import Refusal
from kase_portal.golive import details  # noqa: F401  (it registers its kind of approval)
from kase_portal.golive.opening import books


@hooks.day_passed_over.add
def is_empty_day_of_setting_up(day: date) -> bool:
    """An empty day that the timetable cleared by itself would shut the opening state out for good."""
    if stage.is_live() or days.last_session():
        return False
    return not any(model.objects.filter(day=day).exists() for model in (CompleteDay, DayFlow))


@hooks.reopening_barred.add
def keep_the_opening_session(session: Session) -> list[Refusal]:
    """The opening balances hold that day's variation margin, which its trades or prices would move again."""
    if not session.series_results.filter(source=SeriesResult.Source.OPENING).exists():
        return []
    message = _(
        "The old system cleared %(day)s, so it can't be reopened here. "
        "Correct the opening state, and load it into a new portal."
    )
    return [Refusal("opening_day", message, day=session.day)]


@hooks.payment_received.add
def refuse_what_the_opening_holds(payment: Payment) -> None:
    books.require_after_opening(payment.received_at)
