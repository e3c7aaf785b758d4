from datetime import date

from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.market import days
from clearing.models import CompleteDay, DayFlow, Payment
from core import stage
from core.timetable import Wait
from kase_portal.golive import details  # noqa: F401  (it registers its kind of approval)
from kase_portal.golive.opening import books


@hooks.session_held.add
def wait_for_the_first_session(day: date) -> list[Wait]:
    """An empty day that the timetable cleared by itself would shut the opening state out for good."""
    if stage.is_live() or days.last_session():
        return []
    if any(model.objects.filter(day__gte=day).exists() for model in (CompleteDay, DayFlow)):
        return []
    return [Wait("setting_up", _("The portal is being set up, and there is nothing to clear yet."))]


@hooks.payment_received.add
def refuse_what_the_opening_holds(payment: Payment) -> None:
    books.require_after_opening(payment.received_at)
