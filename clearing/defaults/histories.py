"""What was unpaid on each arrear and guarantee call at any moment, read from the journal's value dates."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from django.db.models import F, Prefetch, Q, QuerySet
from django.db.models.functions import Coalesce

from clearing.defaults import dues
from clearing.defaults.models import Arrear, Cover, Draw, GuaranteeCall, PenaltyCharge, Restoration
from clearing.defaults.rules.course import Change, Course, due_on_calls, last_change, unpaid_arrears
from clearing.models import ContractTerms, Payment
from clearing.money import debts, late_money, payments
from core import calendar, clock
from core.compiled import compiled
from core.rule_settings import MORNING
from core.rules.money import ZERO
from members.models import Account, Member, Posting

_CHARGES = Prefetch("charges", PenaltyCharge.objects.select_related("invoice"))


# A member's id, and a contract type's code.
_Contribution = tuple[int, str]


@dataclass(frozen=True)
class History:
    """`unpaid(None)` is the sum now. It has stood so since `last_change`."""

    obligation: Arrear | GuaranteeCall
    unpaid: Callable[[datetime | None], Decimal]
    last_change: datetime | None


class _Move(NamedTuple):
    """A posting to a debtor's margin."""

    entry_id: int
    kind: str
    key: str
    value_at: datetime
    amount: Decimal


class _Overflow(NamedTuple):
    """Money for a contribution that was recorded late, found no room, and went to margin."""

    member_id: int
    fund: str
    arrived: datetime
    recorded: datetime
    amount: Decimal


def of_all(member: Member | None = None) -> list[History]:
    """Every payment asks for these, so the queries don't grow with the members that have ever owed."""
    return [*_of_arrears(member), *of_calls(member)]


def _arrears() -> QuerySet[Arrear]:
    return Arrear.objects.select_related("member").prefetch_related(_CHARGES)


def _calls() -> QuerySet[GuaranteeCall]:
    calls = GuaranteeCall.objects.exclude(state=GuaranteeCall.State.CLOSED).order_by("pk")
    return calls.select_related("member").prefetch_related(_CHARGES)


_all_arrears, _all_calls = compiled(_arrears), compiled(_calls)


def _of_arrears(member: Member | None = None) -> Iterator[History]:
    by_member = defaultdict(list)
    for arrear in _arrears().filter(member=member) if member else _all_arrears():
        by_member[arrear.member].append(arrear)
    if not by_member:
        return
    courses = _owed({debtor: arrears[0].issued_at for debtor, arrears in by_member.items()})
    for debtor, arrears in by_member.items():
        owed = courses[debtor]
        for place, arrear in enumerate(arrears):
            unpaid = partial(_unpaid_arrear, owed, [each.amount for each in arrears], place)
            yield History(arrear, unpaid, last_change([owed], unpaid))


def of_calls(member: Member | None = None) -> Iterator[History]:
    by_account = defaultdict(list)
    for call in _calls().filter(member=member) if member else _all_calls():
        by_account[call.member_id, call.fund].append(call)
    if not by_account:
        return
    funds = _Funds(list(by_account))
    for calls in by_account.values():
        shortfalls = [funds.shortfall(call) for call in calls]
        for place, call in enumerate(calls):
            unpaid = partial(_due_on_call, shortfalls, place)
            yield History(call, unpaid, last_change(shortfalls, unpaid))


def _unpaid_arrear(owed: Course, amounts: list[Decimal], place: int, moment: datetime | None) -> Decimal:
    return unpaid_arrears(owed.at(moment), amounts)[place]


def _due_on_call(shortfalls: list[Course], place: int, moment: datetime | None) -> Decimal:
    return due_on_calls([shortfall.at(moment) for shortfall in shortfalls])[place]


def _owed(since: dict[Member, datetime]) -> dict[Member, Course]:
    """Each debtor's, from its first arrear. What the funds paid for it stays owed until it repays them."""
    booked, recorded = Q(), Q()
    for member, first in since.items():
        booked |= Q(account__member=member, entry__booked_at__gte=first)
        recorded |= Q(member=member, recorded_at__gte=first)
    postings = Posting.objects.filter(booked, account__kind=Account.Kind.MARGIN, entry__reversal=None).filter(
        Q(entry__kind__in=late_money.REPAYMENTS, amount__lt=0) | Q(entry__kind__in=["waterfall", "payment"])
    )
    moves, paid = defaultdict(list), defaultdict(list)
    for member_id, *move in postings.values_list(
        "account__member", "entry_id", "entry__kind", "entry__key", "entry__value_at", "amount"
    ):
        moves[member_id].append(_Move._make(move))
    for payment in Payment.objects.filter(recorded):
        paid[payment.member_id].append(payment)
    to_claimants = debts.all_debts()
    defaulters = list(dues.after_waterfall().filter(member__in=list(since)))
    owed = zip(defaulters, dues.dues_of_each(defaulters), strict=True)
    to_funds = {case.member_id: due.to_funds for case, due in owed}
    return {
        member: Course(
            to_claimants.get(member.code, ZERO) + to_funds.get(member.pk, ZERO),
            _repayments(moves[member.pk], paid[member.pk]),
        )
        for member in since
    }


def _repayments(moves: list[_Move], received: list[Payment]) -> list[Change]:
    """A debtor's own contribution pays for it; the funds only change whom it owes."""
    paid = {payments.repayment_key(payment): payment for payment in received}
    spent: dict[str, Decimal] = defaultdict(Decimal)
    on_own: dict[str, Decimal] = defaultdict(Decimal)
    credited, changes, waterfalls = {}, [], []
    for entry_id, kind, key, moment, amount in moves:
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
    return changes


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
    """All that has moved the called contributions, which are given with the oldest call's first."""

    def __init__(self, called: list[_Contribution]) -> None:
        members = {member_id for member_id, _fund in called}
        accounts = Account.objects.filter(kind=Account.Kind.GUARANTEE, member__in=members)
        self._balances = {(row.member_id, row.fund): row.balance for row in accounts}
        terms = ContractTerms.objects.order_by("valid_from")
        self._terms = list(terms.values_list("contract_type__code", "valid_from", "guarantee"))

        self._paid: dict[_Contribution, list[Change]] = defaultdict(list)
        # A payment that went back was never made.
        moved_at = Coalesce("entry__payment_return__payment__received_at", "entry__value_at")
        postings = Posting.objects.filter(account__in=accounts).exclude(entry__kind="waterfall")
        arrived = _restorations_arrived()
        for member_id, fund, key, moment, amount in postings.values_list(
            "account__member", "account__fund", "entry__key", moved_at, "amount"
        ):
            self._paid[member_id, fund].append((arrived.get(key, moment), -amount))
        for overflow in _overflows(members):
            self._count_overflow(overflow, called)

        # By the day of the waterfall. A restoration is negative, and has its moment.
        self._draws: dict[_Contribution, list[tuple[date, datetime | None, Decimal]]] = defaultdict(list)
        draws = Draw.objects.filter(member__in=members)
        own = Cover.objects.filter(default__member__in=members)
        for member_id, fund, day, amount in draws.values_list(
            "member", "fund", "waterfall__run_day", "amount"
        ).union(own.values_list("default__member", "fund", "default__waterfall__run_day", "own"), all=True):
            assert day is not None
            self._draws[member_id, fund].append((day, None, amount))
        restored_at = Coalesce("repayment__paid_at", "repayment__at")
        for member_id, fund, day, moment, amount in Restoration.objects.filter(draw__in=draws).values_list(
            "draw__member", "draw__fund", "draw__waterfall__run_day", restored_at, "amount"
        ):
            self._draws[member_id, fund].append((day, moment, -amount))

    def shortfall(self, call: GuaranteeCall) -> Course:
        """A later waterfall lowers the balance and raises the unrestored draws alike, and so is no change."""
        own, required = (call.member_id, call.fund), self._required(call)
        later = [(moment, amount) for day, moment, amount in self._draws[own] if day > call.called_on]
        restored = [(moment, -amount) for moment, amount in later if moment]
        unrestored = sum(amount for _moment, amount in later)
        changes = [*required.changes, *restored, *self._paid[own]]
        return Course(required.now - self._balances[own] - unrestored, changes)

    def _count_overflow(self, overflow: _Overflow, called: list[_Contribution]) -> None:
        """Recorded in time, it would have paid what was filled, or let off, before we knew of it."""
        payer, named, arrived, recorded, left = overflow
        for fund in (fund for member_id, fund in called if member_id == payer and named in ("", fund)):
            terms = pairwise((day, amount) for code, day, amount in self._terms if code == fund)
            lowered = [(_morning_of(day), new - old) for (_day, old), (day, new) in terms if new < old]
            changes = [*self._paid[payer, fund], *lowered]
            filled = -sum((amount for moment, amount in changes if arrived < moment <= recorded), ZERO)
            if (part := min(left, filled)) > 0:
                self._paid[payer, fund] += [(arrived, -part), (recorded, part)]
                left -= part

    def _required(self, call: GuaranteeCall) -> Course:
        """It follows a lowered contribution from that morning. A raised one has a call of its own."""
        terms = [(day, amount) for fund, day, amount in self._terms if fund == call.fund]
        required = next((amount for day, amount in reversed(terms) if day <= call.called_on), terms[0][1])
        changes = []
        for day, amount in terms:
            if day > call.called_on and amount < required and (morning := _morning_of(day)) <= clock.now():
                changes.append((morning, amount - required))
                required = amount
        return Course(required, changes)


def _restorations_arrived() -> dict[str, datetime]:
    """By their entries' keys. The first release gave those entries no value date of their own."""
    paid = Payment.objects.filter(member__in=Cover.objects.values("default__member")).only("received_at")
    return {f"{payments.repayment_key(payment)}:members": payment.received_at for payment in paid}


def _overflows(members: set[int]) -> list[_Overflow]:
    """Of the members' own payments, which may name no type, and of what defaulters restored."""
    paid = Payment.objects.filter(
        member__in=members,
        purpose=Payment.Purpose.GUARANTEE,
        received_at__lt=F("recorded_at"),
        returned=None,
        entry__postings__account__kind=Account.Kind.MARGIN,
    ).values_list("member", "fund", "received_at", "recorded_at", "entry__postings__amount")
    restored = Restoration.objects.filter(
        draw__member__in=members, to_margin__gt=0, repayment__paid_at__lt=F("repayment__at")
    ).values_list("draw__member", "draw__fund", "repayment__paid_at", "repayment__at", "to_margin")
    return sorted(map(_Overflow._make, [*paid, *restored]), key=lambda each: each.arrived)


def _morning_of(day: date) -> datetime:
    first = calendar.working_day_from(day)
    return clock.at(first, MORNING.on(first))
