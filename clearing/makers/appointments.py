"""Who makes the market in which series."""

from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.makers import obligations
from clearing.makers.models import Appointment
from clearing.market import days
from clearing.models import ContractType, Series
from core import audit, calendar
from core.decisions import require_decision
from core.models import Decision
from core.refusals import Refusal
from core.rules.text import Phrase, Text
from core.states import lock, lock_name
from members.models import Member
from members.notices import notify


def lock_makers() -> None:
    """Keeps a day's terms from changing while it is measured, and its fees from being invoiced twice."""
    lock_name("market makers")


def in_force(day: date) -> QuerySet[Appointment]:
    return not_ended(day).filter(starts_on__lte=day)


def not_ended(day: date) -> QuerySet[Appointment]:
    takes_orders = Q(series__execution_date__gte=day) | Q(series__state=Series.State.LIVE)
    rows = Appointment.objects.filter(takes_orders).exclude(ends_on__lt=day)
    return rows.select_related("member", "series__contract_type")


def require_day_ahead(series: Series, day: date) -> None:
    """A cleared day keeps the terms that it was measured by."""
    if day < days.trading_day():
        raise Refusal("day_passed", _("The earliest possible day is %(day)s."), day=days.trading_day())
    if day > calendar.working_day_from(series.execution_date):
        message = _("The last trading day of %(series)s is %(day)s.")
        raise Refusal("series_over", message, series=series.code, day=series.execution_date)


@transaction.atomic
def appoint(member: Member, series: Series, decision: Decision, starts_on: date | None = None) -> Appointment:
    require_decision(decision, Decision.Body.BOARD, "MM")
    lock_makers()
    starts_on = starts_on or days.trading_day()
    require_day_ahead(series, starts_on)
    contract_type = series.contract_type
    is_covered = contract_type.underlying != ContractType.Underlying.OTHER
    if not is_covered or series not in obligations.quarterly(contract_type):
        message = _("Market makers quote only quarterly futures on shares, the index and currency.")
        raise Refusal("no_maker_terms", message, "MM 1, 2")
    if member.status != Member.Status.ACTIVE:
        raise Refusal("maker_not_active", _("Only an active member can be appointed."))
    if not_ended(starts_on).filter(member=member, series=series).exists():
        raise Refusal("already_maker", _("This member is already a market maker in this series."))
    row = Appointment.objects.create(member=member, series=series, starts_on=starts_on, decision=decision)
    _tell(row, "appoint", _("You are a market maker in %(series)s from %(day)s"), starts_on)
    audit.record("appoint", row, _("Appointed"))
    return row


@transaction.atomic
def end(appointment: Appointment, ends_on: date) -> Appointment:
    """`ends_on` is the last day of its duties. A day before the first calls the appointment off."""
    lock_makers()
    row = lock(appointment)
    if row.ends_on:
        raise Refusal("already_ended", _("This appointment already has a last day."))
    if ends_on != calendar.previous_working_day(days.trading_day()):
        require_day_ahead(row.series, ends_on)
    row.ends_on = ends_on
    row.save(update_fields=["ends_on"])
    _tell(row, "end", _("Your last day as a market maker in %(series)s is %(day)s"), ends_on)
    audit.record("end", row, Text(_("Last day: %(day)s"), day=ends_on))
    return row


def _tell(row: Appointment, event: str, subject: Phrase, day: date) -> None:
    words = Text(subject, series=row.series.code, day=day)
    body = _("The market-making page shows what is required, and each day's report.")
    notify(row.member, f"maker_{event}", words, body, link=reverse("makers:overview"))
