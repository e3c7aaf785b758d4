"""Joins defaults to the session, payments, intake and invoices."""

from datetime import date
from decimal import Decimal

from clearing import hooks
from clearing.defaults import (
    approvals,  # noqa: F401  (registers its kinds)
    certificates,
    closing_out,
    dues,
    guarantee_calls,
    orders,
    penalties,
    reopened_days,
    restoring,
)
from clearing.models import Payment, Session
from core import clock
from core.reckoning import Scope, reckon
from members.models import Member

hooks.repay_funds.add(restoring.repay_funds)
hooks.reopening_barred.add(reopened_days.bars)
hooks.session_undone.add(reopened_days.undo_session)
hooks.funds_repayment_undone.add(reopened_days.undo_repayments)


@hooks.owing_funds.add
def defaulters() -> set[str]:
    cases = list(dues.after_waterfall())
    owed = zip(cases, dues.dues_of_each(cases), strict=True)
    return {case.member.code for case, due in owed if due.to_funds or due.own}


@hooks.owing_funds.add
def called_members() -> set[str]:
    """A member can't leave its guarantee call behind by leaving the market (FR 33)."""
    return set(guarantee_calls.open_calls().values_list("member__code", flat=True))


@hooks.pays_only_margin.add
def is_repaying(member: Member) -> bool:
    return dues.after_waterfall().filter(member=member).exists()


@hooks.called_contributions.add
def called_contributions(member: Member) -> list[tuple[str, Decimal]]:
    return [(call.fund, call.remaining) for call in guarantee_calls.open_calls(member)]


@hooks.overdue_contributions.add
def overdue_contributions(member: Member) -> Decimal:
    return guarantee_calls.overdue(member, clock.now())


def lower_obligations(payment: Payment) -> None:
    reckon(Scope.MONEY)


@hooks.liquidation_traded.add
def follow_fills(days: set[date]) -> None:
    orders.follow_positions()


@hooks.transfer_positions.add
def close_out(session: Session, prices: dict[str, Decimal]) -> None:
    closing_out.close_out(session.day, prices)


@hooks.certificate_entries.add
def certificate_entries(session: Session) -> dict[str, list[hooks.CertificateEntry]]:
    return certificates.entries_for(session.day)


@hooks.session_completed.add
def finish_day(session: Session) -> None:
    penalties.open_arrears(session)
    closing_out.finish_day(session.day)
