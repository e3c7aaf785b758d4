"""Penalties for late variation margin and late contributions: invoiced, never taken from margin (CR 27).

A penalty is worked out afresh from the obligation's history, and only the difference is invoiced or reduced.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import partial
from itertools import count

from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext_lazy as _

from clearing.defaults import histories, timing
from clearing.defaults.histories import History
from clearing.defaults.models import Arrear, GuaranteeCall, Obligation, PenaltyCharge
from clearing.defaults.rule_settings import PENALTY_DAYS, PENALTY_PCT
from clearing.defaults.rules.penalty import late_parts, penalty_left
from clearing.models import DebtChange, Session
from clearing.money import margin_calls
from core import clock, deadlines
from core.reckoning import Difference, Scope, reckon
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words
from core.snapshot import snapshot
from members import invoices, ledger
from members.models import Invoice, Member

_Charge = tuple[Arrear | GuaranteeCall, invoices.Line]


def open_arrears(session: Session) -> None:
    """What a session could not collect falls due with its margin calls."""
    unpaid = DebtChange.objects.filter(session=session).values_list("debtor").annotate(Sum("amount"))
    for member_id, amount in unpaid.order_by("debtor__code"):
        term = margin_calls.term_for(member_id, session.day)
        # A day that was reopened has left its arrears at nothing.
        owed = {"amount": amount, "remaining": amount, **term}
        Arrear.objects.update_or_create(member_id=member_id, day=session.day, defaults=owed)


def in_arrears() -> list[Member]:
    return list(Member.objects.filter(pk__in=Arrear.objects.filter(remaining__gt=0).values("member")))


def settle_arrears(member: Member, paid_at: datetime) -> None:
    reckon(Scope.MONEY)


def pay_off(obligations: Sequence[Obligation], amount: Decimal, paid_at: datetime) -> None:
    reckon(Scope.MONEY)


@snapshot()
def running(member: Member) -> list[invoices.Line]:
    """The penalty that has run up on sums still unpaid, and is not yet invoiced."""
    lines = (_left_to_invoice(each, clock.now()) for each in histories.of_all(member) if each.unpaid(None))
    return [line for line in lines if line.amount > 0]


def running_total(member: Member) -> Decimal:
    return sum((line.amount for line in running(member)), ZERO)


@transaction.atomic
def invoice_running(member: Member) -> Invoice | None:
    """Invoices the days so far, so that a member that never pays is still charged."""
    ledger.lock_books()
    for model in (Arrear, GuaranteeCall):
        model.objects.filter(member=member, remaining__gt=0).update(invoiced_to=clock.now())
    return _invoice([charge for charge in _charges(histories.of_all(member)) if charge[1].amount > 0], None)


def invoice_all_running() -> None:
    owing = {row.member for model in (Arrear, GuaranteeCall) for row in model.objects.filter(remaining__gt=0)}
    for member in sorted(owing, key=lambda member: member.code):
        invoice_running(member)


def differences(found: list[History]) -> Iterator[Difference]:
    more: dict[Member, list[_Charge]] = defaultdict(list)
    for obligation, line in _charges(found):
        if line.amount > 0:
            more[obligation.member].append((obligation, line))
        else:
            yield Difference(_what(obligation.member, line.amount), partial(_reduce, obligation, line))
    for member, charges in more.items():
        total = sum((line.amount for _obligation, line in charges), ZERO)
        yield Difference(_what(member, total), partial(_invoice, charges))


def _what(member: Member, amount: Decimal) -> Text:
    words = _("The penalties invoiced to %(member)s should change by %(amount)s.")
    return Text(words, member=member.code, amount=Tenge(amount))


def _charges(found: list[History]) -> list[_Charge]:
    lines = ((each.obligation, _left_to_invoice(each, each.obligation.invoiced_to)) for each in found)
    return [(obligation, line) for obligation, line in lines if line.amount]


def _left_to_invoice(history: History, run_to: datetime | None) -> invoices.Line:
    """Every day of the parts that have been paid, and of the rest the days begun before `run_to`."""
    obligation = history.obligation
    began = list(_days_begun(obligation, max(filter(None, (history.last_change, run_to)), default=None)))
    days = [(history.unpaid(moment), PENALTY_PCT.on(clock.day_of(moment))) for moment in began]
    days_run = sum(moment < run_to for moment in began) if run_to else 0
    invoiced = sum((charge.amount for charge in obligation.charges.all()), ZERO)
    working = penalty_left(late_parts(days, history.unpaid(None), days_run), invoiced)
    deadline = obligation.deadline or obligation.due_at
    if isinstance(obligation, GuaranteeCall):
        what = Text(_("Contribution to the %(type)s fund, due %(due)s"), type=obligation.fund, due=deadline)
    else:
        what = Text(_("Variation margin due %(due)s"), due=deadline)
    return invoices.Line(what, working.result.amount, working)


def _days_begun(obligation: Obligation, until: datetime | None) -> Iterator[datetime]:
    """Each 24 hours after the deadline, outside force majeure, begins a day."""
    if not (until and (deadline := obligation.deadline) and deadline < until):
        return
    first = timing.after_downtime(deadline).astimezone(UTC)
    for days in count():
        moment = deadlines.moved(first + timedelta(days=days), first, obligation.parties)
        if moment is None or moment >= until:
            return
        yield moment


def _invoice(charges: list[_Charge], cause: Words | None) -> Invoice | None:
    if not charges:
        return None
    member, today = charges[0][0].member, clock.today()
    invoice = invoices.issue(
        f"penalty:{member.pk}:{member.invoices.count()}",
        member,
        Invoice.Kind.PENALTY,
        _("Penalty for late payment (CR 27.1)"),
        [line for _obligation, line in charges],
        deadlines.within_working_days(today, PENALTY_DAYS.on(today)),
    )
    assert invoice is not None
    for obligation, line in charges:
        _record(invoice, obligation, line.amount)
    return invoice


def _reduce(obligation: Arrear | GuaranteeCall, line: invoices.Line, cause: Words) -> None:
    """The newest invoice first."""
    charged: dict[Invoice, Decimal] = defaultdict(Decimal)
    for charge in obligation.charges.all():
        charged[charge.invoice] += charge.amount
    left = -line.amount
    for invoice, amount in reversed(charged.items()):
        if part := min(left, amount):
            invoices.reduce(invoice, replace(line, amount=-part), cause)
            _record(invoice, obligation, -part)
            left -= part


def _record(invoice: Invoice, obligation: Arrear | GuaranteeCall, amount: Decimal) -> None:
    field = "call" if isinstance(obligation, GuaranteeCall) else "arrear"
    PenaltyCharge.objects.create(invoice=invoice, amount=amount, **{field: obligation})
