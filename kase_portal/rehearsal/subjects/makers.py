"""Market makers, market states and futures fees."""

from datetime import date
from decimal import Decimal
from typing import Literal

from django.utils.translation import gettext_lazy as _

from clearing.makers import appointments, billing, obligations, states
from clearing.makers.models import DailyReport, VolatilityApplication
from clearing.market import days
from clearing.models import Series
from core.refusals import Refusal
from core.rules.money import ZERO
from kase_portal.rehearsal.subjects.exchange import decision
from kase_portal.rehearsal.vocabulary import Stage, action, by_code, fact, set_up
from members import invoices
from members.models import Invoice, Member


@set_up("market_makers", "list", order=60)
@action("appoint_maker")
def appoint_maker(stage: Stage, *, member: str, series: str, starts_on: date | None = None) -> None:
    appointments.appoint(by_code(Member, member), by_code(Series, series), decision(stage), starts_on)


@action("end_maker")
def end_maker(stage: Stage, *, member: str, series: str, ends_on: date | None = None) -> None:
    held = appointments.not_ended(days.trading_day()).filter(member__code=member, series__code=series).first()
    if held is None:
        raise Refusal("not_a_maker", _("This can't be done now."))
    appointments.end(held, ends_on or days.trading_day())


@action("apply_volatile")
def apply_volatile(stage: Stage, *, member: str, series: str) -> None:
    states.apply(by_code(Member, member), by_code(Series, series))


@action("decide_volatile")
def decide_volatile(stage: Stage, *, member: str, series: str, grant: bool = True) -> None:
    application = _last_application(by_code(Member, member), series)
    if application is None:
        raise Refusal("no_application", _("This can't be done now."))
    (states.grant if grant else states.decline)(application, decision(stage))


@action("declare_market")
def declare_market(
    stage: Stage, *, series: str, state: Literal["normal", "volatile"], valid_from: date | None = None
) -> None:
    states.declare(by_code(Series, series), state, decision(stage), valid_from)


@action("pay_fees")
def pay_fees(stage: Stage, *, member: str) -> None:
    for invoice in _fee_invoices(invoices.unpaid(by_code(Member, member))):
        invoices.pay(invoice, invoice.outstanding, stage.key())


def _fee_invoices(found: list[Invoice]) -> list[Invoice]:
    return [invoice for invoice in found if invoice.kind == Invoice.Kind.FUTURES_FEES]


def _last_application(member: Member, series: str) -> VolatilityApplication | None:
    return VolatilityApplication.objects.filter(member=member, series__code=series).first()


def _last_report(member: Member, series: str) -> DailyReport | None:
    day = days.last_cleared_day()
    return DailyReport.objects.filter(member=member, series__code=series, day=day).first() if day else None


@fact("member", "complied_pct", suffixes="series")
def complied_pct(member: Member, series: str) -> Decimal:
    return getattr(_last_report(member, series), "complied_pct", ZERO)


@fact("member", "discount_pct", suffixes="series")
def discount_pct(member: Member, series: str) -> Decimal:
    return getattr(_last_report(member, series), "discount_pct", ZERO)


@fact("member", "out_for", suffixes="series")
def out_for(member: Member, series: str) -> str:
    gaps = getattr(_last_report(member, series), "gaps", [])
    return " ".join("+".join(fault["code"] for fault in gap["faults"]) for gap in gaps) or "none"


@fact("member", "tests_met", suffixes="series")
def tests_met(member: Member, series: str) -> str:
    tests = states.work_out_tests(member, by_code(Series, series))
    names = ("long_move", "short_move", "volume")
    return " ".join(name for name, test in zip(names, tests, strict=True) if test["met"]) or "none"


@fact("member", "fees_due")
def fees_due(member: Member) -> Decimal:
    return sum((invoice.outstanding for invoice in _fee_invoices(invoices.unpaid(member))), ZERO)


fact("member", "fees_accrued")(lambda member: sum((each.amount for each in billing.accrued(member)), ZERO))
fact("series", "market_state")(lambda item: obligations.market_state(item.series, days.trading_day()).value)
