"""The changes to defaults, the reserve fund and a series' life that need a second person."""

from datetime import date
from decimal import Decimal
from typing import TypedDict

from django.utils.translation import gettext_lazy as _

from clearing.defaults import exchange_penalties, halts, insolvency, reserve
from clearing.defaults.models import Default
from clearing.market import positions
from clearing.models import Series
from core.models import Decision
from core.roles import Role
from core.rules.text import Tenge, Text
from core.web import Block, Column, Table
from members import ledger
from members.approvals.acts import Act, old_to_new
from members.approvals.kinds import Effect, Kind, Move
from members.models import Account, Member

ROLES = (Role.CLEARING, Role.RISK)


class _Undoing(TypedDict):
    default: int


class _Penalty(TypedDict):
    member: int
    series: int
    breach_on: str
    claimed: str
    fees: str


def _case(terms: _Undoing) -> Default:
    return Default.objects.get(pk=terms["default"])


def _describe_undoing(terms: _Undoing) -> Effect:
    case = _case(terms)
    return Effect(
        Text(_("Undo the insolvency of %(member)s"), member=case.member.code),
        [
            (_("Deadline missed"), case.missed_at),
            (_("Unpaid at the deadline"), Tenge(case.unpaid_margin + case.unpaid_guarantee)),
            (_("Why it was mistaken"), insolvency.require_undoable(case)),
        ],
    )


UNDO_INSOLVENCY = Kind(
    "undo_insolvency",
    _("Undoing an insolvency"),
    ROLES,
    _describe_undoing,
    lambda approval: insolvency.undo(_case(approval.terms)),
)


def _claim(terms: _Penalty) -> tuple[Member, Series, date, Decimal, Decimal]:
    return (
        Member.objects.get(pk=terms["member"]),
        Series.objects.get(pk=terms["series"]),
        date.fromisoformat(terms["breach_on"]),
        Decimal(terms["claimed"]),
        Decimal(terms["fees"]),
    )


def _describe_penalty(terms: _Penalty) -> Effect:
    member, series, breach_on, claimed, fees = _claim(terms)
    working = exchange_penalties.assess(series, breach_on, claimed, fees)
    income = ledger.exchange_account(Account.Kind.INCOME)
    return Effect(
        Text(_("Pay %(member)s a penalty"), member=member.code),
        [(_("Series"), series.code), (_("Day of the breach"), breach_on), *working.inputs],
        [Move(income, ledger.margin_account(member), working.result.amount)],
    )


EXCHANGE_PENALTY = Kind(
    "exchange_penalty",
    _("Penalty paid by the exchange"),
    ROLES,
    _describe_penalty,
    lambda approval: exchange_penalties.pay(f"approval:{approval.pk}", *_claim(approval.terms)),
)


def describe_execution(series: Series, day: date, decision: Decision) -> Effect:
    title = Text(_("Move the execution of %(series)s"), series=series.code)
    return Effect(title, [(_("Execution date"), old_to_new(series.execution_date, day))])


def holders(series: Series, day: date, decision: Decision) -> list[Block]:
    held = {
        code: found[series.code].net for code, found in positions.holdings().items() if series.code in found
    }
    columns = [Column(_("Member"), 0), Column(_("Net position"), 1, "number")]
    return [Table(columns, sorted(held.items()), _("Positions"), empty=_("No positions."))]


END_SERIES = Act("end_series", _("End a series early"), ROLES, halts.end_series, describe_execution, holders)


def _describe_contribution(amount: Decimal, decision: Decision) -> Effect:
    facts = [
        (_("At the bank"), _("The books will say that this money has come in.")),
        (_("What follows"), _("It is booked when the members' notice has run out (FR 4).")),
    ]
    move = Move(ledger.correspondent(), ledger.reserve_fund(), amount)
    return Effect(_("Contribution to the reserve fund"), facts, [move])


ADD_TO_RESERVE = Act(
    "reserve_contribution", _("Add a one-off contribution"), ROLES, reserve.contribute, _describe_contribution
)
