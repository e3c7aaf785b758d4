"""Futures fees: worked out from each session's sums, and invoiced by the month."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext_lazy as _

from clearing.makers import appointments, reports
from clearing.makers.models import DailyReport, FeeBill
from clearing.makers.rule_settings import DAYS_TO_PAY, FEE
from clearing.makers.rules import fees
from clearing.market import days
from clearing.models import MemberPosition
from clearing.rules.contract import plain
from core import calendar, clock
from core.refusals import Refusal
from core.rule_settings import END_OF_DAY
from core.rules.text import Text, Working
from core.snapshot import snapshot
from members import invoices
from members.models import Invoice, Member


@dataclass(frozen=True)
class Charge:
    member: Member
    day: date
    series: str
    contracts: int
    rate: Decimal
    discount_pct: Decimal
    working: Working

    @property
    def amount(self) -> Decimal:
        return Decimal(self.working.result.amount)


@snapshot()
def uninvoiced(last_day: date, member: Member | None = None) -> list[Charge]:
    """The charges of `last_day`'s month up to that day, by member, day and series."""
    first_day = last_day.replace(day=1)
    month = (first_day + calendar.DAY * offset for offset in range(last_day.day))
    rates = {day: rate for day in month if (rate := FEE.on(day))}
    if not rates:
        return []
    whose = {"member": member} if member else {}
    bills = FeeBill.objects.filter(last_day__year=last_day.year, last_day__month=last_day.month, **whose)
    billed = dict(bills.values_list("member").annotate(Max("last_day")))
    earned = DailyReport.objects.filter(day__in=rates, **whose)
    discounts = {row[:3]: row[3] for row in earned.values_list("member", "series", "day", "discount_pct")}
    traded = MemberPosition.objects.filter(session__day__in=rates, **whose).exclude(bought=0, sold=0)
    traded = traded.select_related("member", "series", "session").defer("session__margin_model")
    charges = []
    for row in traded.order_by("member__code", "session__day", "series__code"):
        day = row.session.day
        if day > billed.get(row.member_id, date.min):
            discount = plain(discounts.get((row.member_id, row.series_id, day), Decimal(0)))
            working = fees.fee(row.bought, row.sold, rates[day], discount)
            contracts = row.bought + row.sold
            charges.append(Charge(row.member, day, row.series.code, contracts, rates[day], discount, working))
    return charges


def accrued(member: Member | None = None) -> list[Charge]:
    """What has been cleared and is still to be invoiced."""
    last_day = days.last_cleared_day()
    return uninvoiced(last_day, member) if last_day else []


@transaction.atomic
def invoice_up_to(last_day: date, member: Member | None = None) -> list[Invoice]:
    """Call it once the days are cleared and reported on. No day is invoiced twice."""
    appointments.lock_makers()
    due_on = calendar.add_working_days(clock.today(), DAYS_TO_PAY.current())
    issued = []
    for payer, group in groupby(uninvoiced(last_day, member), lambda charge: charge.member):
        charges = list(group)
        invoice = invoices.issue(
            f"futures-fees:{payer.pk}:{last_day}",
            payer,
            Invoice.Kind.FUTURES_FEES,
            Text(_("Futures fees from %(first)s to %(last)s"), first=charges[0].day, last=last_day),
            [invoices.Line(_describe(charge), charge.amount, charge.working) for charge in charges],
            clock.at(due_on, END_OF_DAY.on(due_on)),
        )
        if invoice:
            FeeBill.objects.create(member=payer, last_day=last_day, invoice=invoice)
            issued.append(invoice)
    return issued


@transaction.atomic
def invoice_early(member: Member) -> Invoice:
    """Before the month is out, as for a member that is leaving. The monthly invoice takes the rest."""
    charged_days = sorted({charge.day for charge in accrued(member)})
    for day in charged_days:
        # The timetable may not have got to it yet, and the discount must not be lost.
        reports.report_on(day)
    issued = invoice_up_to(charged_days[-1], member) if charged_days else []
    if not issued:
        raise Refusal("nothing_to_invoice", _("There are no fees to invoice."))
    return issued[0]


def _describe(charge: Charge) -> Text:
    words = (
        _("%(day)s, %(series)s, contracts: %(contracts)s, discount %(discount)s%%")
        if charge.discount_pct
        else _("%(day)s, %(series)s, contracts: %(contracts)s")
    )
    return Text(
        words, day=charge.day, series=charge.series, contracts=charge.contracts, discount=charge.discount_pct
    )
