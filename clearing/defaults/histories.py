"""What was unpaid on each arrear and guarantee call at any moment, read from the journal's value dates."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import Prefetch, Q
from django.db.models.functions import Coalesce

from clearing.defaults import dues
from clearing.defaults.models import Arrear, Cover, Draw, GuaranteeCall, PenaltyCharge, Restoration
from clearing.defaults.rules.course import Change, Course, due_on_calls, last_change, unpaid_arrears
from clearing.models import ContractTerms, Payment
from clearing.money import debts, late_money, payments
from core import calendar, clock
from core.rule_settings import MORNING
from core.rules.money import ZERO
from members.models import Account, Member, Posting

_CHARGES = Prefetch("charges", PenaltyCharge.objects.select_related("invoice"))


@dataclass(frozen=True)
class History:
    """`unpaid(None)` is the sum now. It has stood so since `last_change`."""

    obligation: Arrear | GuaranteeCall
    unpaid: Callable[[datetime | None], Decimal]
    last_change: datetime | None


def of_all(member: Member | None = None) -> list[History]:
    return [*of_arrears(member), *of_calls(member)]


def of_arrears(member: Member | None = None) -> Iterator[History]:
    rows = Arrear.objects.select_related("member").prefetch_related(_CHARGES)
    by_member = defaultdict(list)
    for arrear in rows.filter(member=member) if member else rows:
        by_member[arrear.member].append(arrear)
    for debtor, arrears in by_member.items():
        owed = _owed(debtor, arrears[0].issued_at)
        for place, arrear in enumerate(arrears):
            unpaid = partial(_unpaid_arrear, owed, [each.amount for each in arrears], place)
            yield History(arrear, unpaid, last_change([owed]))


def of_calls(member: Member | None = None) -> Iterator[History]:
    rows = GuaranteeCall.objects.exclude(state=GuaranteeCall.State.CLOSED).order_by("pk")
    rows = rows.select_related("member").prefetch_related(_CHARGES)
    by_account = defaultdict(list)
    for call in rows.filter(member=member) if member else rows:
        by_account[call.member_id, call.fund].append(call)
    if not by_account:
        return
    funds = _Funds([call for calls in by_account.values() for call in calls])
    for calls in by_account.values():
        shortfalls = [funds.shortfall(call) for call in calls]
        for place, call in enumerate(calls):
            yield History(call, partial(_due_on_call, shortfalls, place), last_change(shortfalls))


def _unpaid_arrear(owed: Course, amounts: list[Decimal], place: int, moment: datetime | None) -> Decimal:
    return unpaid_arrears(owed.at(moment), amounts)[place]


def _due_on_call(shortfalls: list[Course], place: int, moment: datetime | None) -> Decimal:
    return due_on_calls([shortfall.at(moment) for shortfall in shortfalls])[place]


def _owed(member: Member, since: datetime) -> Course:
    """What the funds paid for a member stays owed until it repays them. Its own contribution pays for it."""
    margin = Posting.objects.filter(account__member=member, account__kind=Account.Kind.MARGIN)
    late = Payment.objects.filter(member=member, recorded_at__gte=since)
    paid = {payments.repayment_key(payment): payment for payment in late}
    spent: dict[str, Decimal] = defaultdict(Decimal)
    on_own: dict[str, Decimal] = defaultdict(Decimal)
    credited, changes, waterfalls = {}, [], []
    rows = margin.filter(entry__booked_at__gte=since, entry__reversal=None).filter(
        Q(entry__kind__in=late_money.REPAYMENTS, amount__lt=0) | Q(entry__kind__in=["waterfall", "payment"])
    )
    for entry_id, kind, key, moment, amount in rows.values_list(
        "entry_id", "entry__kind", "entry__key", "entry__value_at", "amount"
    ):
        cause = ":".join(key.split(":")[:2])
        if kind == "payment":
            credited[entry_id] = amount
        elif kind == "waterfall":
            waterfalls.append(moment)
            changes += [(moment, amount)] if key.endswith(":funds") else []
        elif kind == "fund_restored" and ":own:" in key:
            on_own[cause] -= amount
        else:
            changes.append((paid[cause].received_at if cause in paid else moment, amount))
            spent[cause] -= amount
    for cause, payment in paid.items():
        unspent = credited.get(payment.entry_id, ZERO) - spent[cause]
        changes += _while_unrecorded(payment, unspent, on_own[cause], waterfalls)
    return Course(debts.debt_of(member) + dues.owed_to_funds(member), changes)


def _while_unrecorded(
    payment: Payment, unspent: Decimal, on_own: Decimal, waterfalls: Sequence[datetime]
) -> list[Change]:
    """Recorded in time, it would have paid what other money paid before we knew of it."""
    arrived, recorded = payment.received_at, payment.recorded_at
    if arrived >= recorded or unspent <= 0:
        return []
    on_own = min(on_own, unspent)
    # The own contribution goes before the claimants, but only once a waterfall has used it.
    used = min((moment for moment in waterfalls if arrived < moment <= recorded), default=arrived)
    return [(arrived, -unspent), (used, on_own), (recorded, unspent - on_own)]


class _Funds:
    """All that has moved the called contributions since the first of the calls."""

    def __init__(self, calls: list[GuaranteeCall]) -> None:
        members = {call.member_id for call in calls}
        accounts = Account.objects.filter(kind=Account.Kind.GUARANTEE, member__in=members)
        self._balances = {(row.member_id, row.fund): row.balance for row in accounts}
        # A payment that went back was never made.
        moved_at = Coalesce("entry__payment_return__payment__received_at", "entry__value_at")
        postings = Posting.objects.filter(account__in=accounts).exclude(entry__kind="waterfall")
        self._postings = list(postings.values_list("account__member", "account__fund", moved_at, "amount"))
        draws = Draw.objects.filter(member__in=members)
        own = Cover.objects.filter(default__member__in=members)
        self._draws: list[tuple[Any, ...]] = [
            *draws.values_list("member", "fund", "waterfall__run_day", "amount"),
            *own.values_list("default__member", "fund", "default__waterfall__run_day", "own"),
        ]
        self._restorations: list[tuple[Any, ...]] = list(
            Restoration.objects.filter(draw__in=draws).values_list(
                "draw__member",
                "draw__fund",
                "draw__waterfall__run_day",
                Coalesce("repayment__paid_at", "repayment__at"),
                "amount",
            )
        )
        terms = ContractTerms.objects.order_by("valid_from")
        self._terms = list(terms.values_list("contract_type__code", "valid_from", "guarantee"))

    def shortfall(self, call: GuaranteeCall) -> Course:
        """A later waterfall lowers the balance and raises the unrestored draws alike, and so is no change."""
        own, after = (call.member_id, call.fund), call.called_on
        required = self._required(call)
        drawn = sum(
            (amount for *whose, day, amount in self._draws if tuple(whose) == own and day > after), ZERO
        )
        restored = [
            (moment, amount)
            for *whose, day, moment, amount in self._restorations
            if tuple(whose) == own and day > after
        ]
        paid = [(moment, -amount) for *whose, moment, amount in self._postings if tuple(whose) == own]
        unrestored = drawn - sum(amount for _moment, amount in restored)
        return Course(required.now - self._balances[own] - unrestored, [*required.changes, *restored, *paid])

    def _required(self, call: GuaranteeCall) -> Course:
        """It follows a lowered contribution from that morning. A raised one has a call of its own."""
        terms = [(day, amount) for fund, day, amount in self._terms if fund == call.fund]
        required = next((amount for day, amount in reversed(terms) if day <= call.called_on), terms[0][1])
        changes = []
        for day, amount in terms:
            if day > call.called_on and amount < required:
                first = calendar.working_day_from(day)
                if (morning := clock.at(first, MORNING.on(first))) <= clock.now():
                    changes.append((morning, amount - required))
                    required = amount
        return Course(required, changes)
