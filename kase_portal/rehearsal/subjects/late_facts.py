"""Facts that change what was known: the calendar, postings, payments that go back, and contributions."""

from datetime import date, datetime
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.defaults import contribution_changes
from clearing.models import ContractType, Payment
from clearing.money import returns
from core import calendar_changes, clock
from core.models import Decision
from core.refusals import Refusal
from core.rules.money import ZERO
from kase_portal.rehearsal.subjects.exchange import decision
from kase_portal.rehearsal.vocabulary import Stage, action, by_code, fact
from members import invoices, ledger
from members.announcements.own_force_majeure import services as own_force_majeure
from members.approvals import postings
from members.approvals.kinds import Move
from members.models import Account, Member


@action("change_calendar")
def change_calendar(stage: Stage, *, day: date, working: bool) -> None:
    calendar_changes.override(day, working, "Rehearsal")


@action("manual_posting")
def manual_posting(stage: Stage, *, source: str, target: str, amount: Decimal) -> None:
    postings.post(stage.key(), Move(_account(source), _account(target), amount), "Rehearsal")


def _account(name: str) -> Account:
    if own := {"bank": ledger.correspondent, "reserve": ledger.reserve_fund}.get(name):
        return own()
    code, _dot, fund = name.partition(".")
    member = by_code(Member, code)
    account = ledger.guarantee_accounts(member).get(fund) if fund else ledger.margin_account(member)
    if account is None:
        raise Refusal(
            "unknown_code", _("There is no %(kind)s %(code)s."), kind=Account._meta.verbose_name, code=name
        )
    return account


def _payment(id: str) -> Payment:
    return returns.where_it_stands(by_code(Payment, f"deposit:{id}", "key"))


@action("reverse_deposit")
def reverse_deposit(stage: Stage, *, id: str, at: datetime | None = None) -> None:
    returns.take_back(_payment(id), stage.key(), taken_at=at)


@action("move_deposit")
def move_deposit(stage: Stage, *, id: str, to: str) -> None:
    returns.move(_payment(id), by_code(Member, to), stage.key())


@action("change_contribution")
def change_contribution(stage: Stage, *, type: str, amount: Decimal, valid_from: date) -> None:
    council = decision(stage, Decision.Body.COUNCIL)
    contribution_changes.change(by_code(ContractType, type), amount, valid_from, council)


@action("member_force_majeure")
def member_force_majeure(
    stage: Stage, *, member: str, since: datetime, until: datetime | None = None
) -> None:
    """Given and accepted. With no `until` it ends now."""
    until = until or clock.now()
    notice = own_force_majeure.give(by_code(Member, member), stage.key(), since, until, "Rehearsal")
    own_force_majeure.accept(own_force_majeure.end(notice, until))


@fact("member", "invoices_due")
def invoices_due(member: Member) -> Decimal:
    return sum((invoice.outstanding for invoice in invoices.unpaid(member)), ZERO)
