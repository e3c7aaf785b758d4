"""The Board suspends trading, and the Council ends a series early (CR 25)."""

from datetime import date, datetime

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.defaults.models import EarlyEnd, TradingHalt
from clearing.market import days
from clearing.models import Series
from core import alerts, audit, calendar, clock
from core.decisions import require_decision
from core.models import Decision
from core.refusals import Refusal
from core.rules.text import Text
from core.states import lock
from core.validation import save_valid
from members import ledger
from members.models import Member
from members.notices import notify_all


def not_ended(moment: datetime) -> QuerySet[TradingHalt]:
    """Those in force at the moment, and those still to come."""
    return TradingHalt.objects.exclude(ends_at__lte=moment).select_related("series")


def suspension_at(series: Series, moment: datetime) -> TradingHalt | None:
    """The Board's suspension of trading in the series that is in force at the moment."""
    return not_ended(moment).filter(Q(series=series) | Q(series=None), starts_at__lte=moment).first()


def trading_members() -> QuerySet[Member]:
    return Member.objects.filter(status__in=Member.TRADING)


@transaction.atomic
def suspend_trading(
    decision: Decision,
    reason: str,
    series: Series | None = None,
    starts_at: datetime | None = None,
    ends_at: datetime | None = None,
) -> TradingHalt:
    """From now unless a later start is given. Sessions, margin calls and deadlines go on."""
    require_decision(decision, Decision.Body.BOARD, "CR 25.1")
    starts_at = max(starts_at or clock.now(), clock.now())
    if ends_at and ends_at <= starts_at:
        raise Refusal("halt_ends_first", _("A suspension must end after it begins, and in the future."))
    if series:
        _require_live(series)
    halt = save_valid(
        TradingHalt(series=series, starts_at=starts_at, ends_at=ends_at, reason=reason, decision=decision)
    )
    audit.record("suspend", halt, _("Trading suspended"))
    alerts.tell_colleagues(halt, _("Trading suspended"))
    notify_all(
        trading_members(), "trading_halt", _("Futures trading is suspended"), describe(halt), clause="CR 25.1"
    )
    return halt


def describe(halt: TradingHalt) -> Text:
    return Text(
        _("The Board has suspended trading. Series: %(series)s. From: %(start)s. Until: %(end)s. %(reason)s"),
        series=halt.series.code if halt.series else _("All series"),
        start=halt.starts_at,
        end=halt.ends_at or _("further notice"),
        reason=halt.reason,
    )


@transaction.atomic
def resume_trading(halt: TradingHalt, decision: Decision) -> TradingHalt:
    require_decision(decision, Decision.Body.BOARD, "CR 25.1")
    halt = lock(halt)
    if halt.ends_at and halt.ends_at <= clock.now():
        raise Refusal("halt_ended", _("This suspension has ended already."))
    halt.ends_at = clock.now()
    halt.save(update_fields=["ends_at"])
    audit.record("resume", halt, _("Trading resumed"), decision=decision.pk)
    body = Text(_("The Board has ended the suspension of %(start)s."), start=halt.starts_at)
    notify_all(trading_members(), "trading_halt", _("Futures trading resumes"), body, clause="CR 25.1")
    return halt


@transaction.atomic
def end_series(series: Series, day: date, decision: Decision) -> EarlyEnd:
    """Brings the execution date forward. That day's session waits for the final price, as it always does."""
    require_decision(decision, Decision.Body.COUNCIL, "CR 25.1")
    ledger.lock_books()
    series = lock(series)
    _require_live(series)
    earliest = max(days.trading_day(), series.listed_on or date.min)
    if not (earliest <= day < series.execution_date and calendar.is_working_day(day)):
        raise Refusal(
            "bad_final_day",
            _("The final session must be on a working day from %(first)s and before %(last)s."),
            "CR 25.2",
            first=earliest,
            last=series.execution_date,
        )
    end = EarlyEnd.objects.create(
        series=series, day=day, planned_date=series.execution_date, decision=decision
    )
    series.execution_date = day
    series.save(update_fields=["execution_date"])
    subject = Text(_("%(series)s ends early, on %(day)s"), series=series.code, day=day)
    audit.record("end_early", series, subject, decision=decision.pk)
    body = _("By the Council's decision, that day's session closes all its positions at the final price.")
    notify_all(trading_members(), "series_ended", subject, body, clause="CR 25.2")
    return end


def _require_live(series: Series) -> None:
    if series.state != Series.State.LIVE:
        raise Refusal("series_executed", _("%(series)s has been executed."), series=series.code)
