"""A maker's day: how long it complied, when and why it did not, and the discount that it earned."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.makers import appointments, feed, obligations
from clearing.makers.models import Appointment, DailyReport
from clearing.makers.obligations import Obligation
from clearing.makers.rule_settings import NORMAL_DISCOUNT, TIME_PCT, VOLATILE_DISCOUNT
from clearing.makers.rules import fees, quotes
from clearing.market import days
from core import clock, texts
from core.rules.text import Text
from members.models import Member
from members.notices import notify


def measure(appointment: Appointment, day: date, *, so_far: bool = False) -> DailyReport | None:
    """Unsaved. None if nothing is required in the series that day."""
    return next(iter(_measure_each([appointment], day, so_far=so_far)), None)


def _measure_each(appointed: Sequence[Appointment], day: date, *, so_far: bool) -> list[DailyReport]:
    duties = obligations.of_each([each.series for each in appointed], day)
    bound = [(each, duty) for each in appointed if (duty := duties[each.series])]
    if not bound:
        return []
    closes = min(days.closes_at(day), clock.now().replace(microsecond=0)) if so_far else days.closes_at(day)
    hours, halts = (days.opens_at(day), closes), feed.halts_of(list(duties), day)
    changes = feed.size_changes_of([(each.member, each.series) for each, _duty in bound], day)
    quoting = [(each.series, own, duty.rules) for (each, duty), own in zip(bound, changes, strict=True)]
    return [
        _report(each, day, duty, quotes.measure(hours, halts[each.series], own, trades, duty.rules))
        for (each, duty), own, trades in zip(bound, changes, feed.last_trades_for(quoting, day), strict=True)
    ]


def _report(appointment: Appointment, day: date, duty: Obligation, measured: quotes.Measured) -> DailyReport:
    working = fees.discount(measured, TIME_PCT.on(day), NORMAL_DISCOUNT.on(day), VOLATILE_DISCOUNT.on(day))
    return DailyReport(
        member=appointment.member,
        series=appointment.series,
        day=day,
        market=duty.market,
        trading_time=measured.trading,
        complied_time=measured.complied,
        discount_pct=working.result,
        working=texts.store(working),
        requirements=[{key: texts.store(item) for key, item in fact.items()} for fact in duty.described()],
        gaps=[
            {
                "start": gap.start.astimezone(clock.ALMATY).isoformat(),
                "end": gap.end.astimezone(clock.ALMATY).isoformat(),
                "faults": [{"code": code, "text": texts.store(text)} for code, text in gap.faults.items()],
            }
            for gap in measured.gaps
        ],
    )


def running(member: Member | None = None) -> list[DailyReport]:
    """The day being traded, as far as it has gone. Nothing is stored."""
    day = days.trading_day()
    makers = appointments.in_force(day).order_by("member__code", "series__execution_date", "series__code")
    makers = makers.filter(member=member) if member else makers
    return _measure_each(list(makers), day, so_far=True)


@transaction.atomic
def report_on(day: date) -> None:
    """For a cleared day. A report is made once."""
    appointments.lock_makers()
    made = set(DailyReport.objects.filter(day=day).values_list("member", "series"))
    for each in appointments.in_force(day):
        if (each.member_id, each.series_id) not in made and (report := measure(each, day)):
            report.save()
            if report.trading_time and not report.discount_pct:
                _tell_of_miss(report)


def report_again(day: date) -> None:
    """For a day that has been cleared again: a mistaken trade can put a good quote too far from the last."""
    appointments.lock_makers()
    made = {(each.member_id, each.series_id): each for each in DailyReport.objects.filter(day=day)}
    for each in appointments.in_force(day):
        old = made.get((each.member_id, each.series_id))
        new = measure(each, day) if old else None
        if old and new and (new.gaps, new.discount_pct) != (old.gaps, old.discount_pct):
            new.replaces = old
            new.save()
            notify(
                new.member,
                "maker_report",
                Text(
                    _("Your report in %(series)s for %(day)s is corrected"), series=new.series.code, day=day
                ),
                Text(_("Your quotes complied for %(pct)s%% of trading time."), pct=new.complied_pct),
                clause="MM 1.3, 2.3",
                link=new.get_absolute_url(),
            )


def _tell_of_miss(report: DailyReport) -> None:
    notify(
        report.member,
        "maker_report",
        Text(_("No discount in %(series)s for %(day)s"), series=report.series.code, day=report.day),
        Text(_("Your quotes complied for %(pct)s%% of trading time."), pct=report.complied_pct),
        clause="MM 1.3, 2.3",
        link=report.get_absolute_url(),
    )
