"""The changes in a default that need a second person."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.defaults import exchange_penalties, insolvency
from clearing.defaults.models import Default
from clearing.models import Series
from core.roles import Role
from core.rules.text import Tenge, Text
from members import ledger
from members.approvals.kinds import Effect, Kind, Move
from members.models import Account, Member

ROLES = (Role.CLEARING, Role.RISK)


def _case(terms: dict[str, Any]) -> Default:
    return Default.objects.get(pk=terms["default"])


def _describe_undoing(terms: dict[str, Any]) -> Effect:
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


def _claim(terms: dict[str, Any]) -> tuple[Member, Series, date, Decimal, Decimal]:
    return (
        Member.objects.get(pk=terms["member"]),
        Series.objects.get(pk=terms["series"]),
        date.fromisoformat(terms["breach_on"]),
        Decimal(terms["claimed"]),
        Decimal(terms["fees"]),
    )


def _describe_penalty(terms: dict[str, Any]) -> Effect:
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
