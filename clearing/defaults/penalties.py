"""Penalties for late variation margin and late contributions: invoiced, never taken from margin (CR 27)."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues, timing
from clearing.defaults.models import Arrear, GuaranteeCall, Obligation
from clearing.defaults.rule_settings import PENALTY_DAYS, PENALTY_PCT
from clearing.defaults.rules.penalty import days_begun, late_penalty
from clearing.models import DebtChange, Session
from clearing.money import debts, margin_calls
from core import clock, deadlines
from core.rules.money import ZERO
from core.rules.text import Text
from members import invoices, ledger
from members.models import Invoice, Member


def open_arrears(session: Session) -> None:
    """What a session could not collect falls due with its margin calls."""
    unpaid = DebtChange.objects.filter(session=session).values_list("debtor").annotate(Sum("amount"))
    for member_id, amount in unpaid.order_by("debtor__code"):
        due_at = margin_calls.due_after(session.day)
        Arrear.objects.create(
            member_id=member_id, day=session.day, amount=amount, remaining=amount, due_at=due_at
        )


def in_arrears() -> list[Member]:
    return list(Member.objects.filter(pk__in=Arrear.objects.filter(remaining__gt=0).values("member")))


def settle_arrears(member: Member, paid_at: datetime) -> None:
    """Call it when the member has repaid. What the funds paid for it is late until it repays them."""
    arrears = list(Arrear.objects.filter(member=member, remaining__gt=0))
    if arrears:
        owed = debts.debt_of(member) + dues.owed_to_funds(member)
        pay_off(arrears, sum(arrear.remaining for arrear in arrears) - owed, paid_at)


def pay_off(obligations: Sequence[Obligation], amount: Decimal, paid_at: datetime) -> None:
    """Applies the amount to one member's obligations in the order given, and invoices what was late."""
    lines, keys = [], []
    for obligation in obligations:
        if (part := min(amount, obligation.remaining)) <= 0:
            continue
        lines.append(_line(obligation, part, paid_at))
        keys.append(_key(obligation))
        amount -= part
        obligation.remaining -= part
        obligation.save(update_fields=["remaining"])
    if lines:
        _invoice(f"paid:{keys[0]}", obligations[0].member, lines)


def running(member: Member) -> list[invoices.Line]:
    """The penalty that has run up on sums still unpaid, and is not yet invoiced."""
    lines = [_line(obligation, obligation.remaining, clock.now()) for obligation in _unpaid(member=member)]
    return [line for line in lines if line.amount]


def running_total(member: Member) -> Decimal:
    return sum((line.amount for line in running(member)), ZERO)


@transaction.atomic
def invoice_running(member: Member) -> Invoice | None:
    """Invoices the days so far, so that a member that never pays is still charged."""
    ledger.lock_books()
    lines, keys = [], []
    for obligation in _unpaid(member=member):
        if (line := _line(obligation, obligation.remaining, clock.now())).amount:
            lines.append(line)
            keys.append(_key(obligation))
            obligation.days_invoiced = _days_late(obligation, clock.now())
            obligation.save(update_fields=["days_invoiced"])
    return _invoice(f"running:{keys[0]}", member, lines) if lines else None


def invoice_all_running() -> None:
    for member in sorted({obligation.member for obligation in _unpaid()}, key=lambda member: member.code):
        invoice_running(member)


def _unpaid(**filters: Member) -> Iterator[Obligation]:
    yield from Arrear.objects.filter(remaining__gt=0, **filters)
    yield from GuaranteeCall.objects.filter(remaining__gt=0, **filters).order_by("pk")


def _days_late(obligation: Obligation, until: datetime) -> int:
    deadline = obligation.deadline
    return days_begun(deadlines.time_running(timing.after_downtime(deadline), until)) if deadline else 0


def _line(obligation: Obligation, amount: Decimal, until: datetime) -> invoices.Line:
    days = max(_days_late(obligation, until) - obligation.days_invoiced, 0)
    working = late_penalty(amount, days, PENALTY_PCT.on(clock.day_of(obligation.due_at)))
    if isinstance(obligation, GuaranteeCall):
        what = Text(
            _("Contribution to the %(type)s fund, due %(due)s"), type=obligation.fund, due=obligation.due_at
        )
    else:
        what = Text(_("Variation margin due %(due)s"), due=obligation.due_at)
    return invoices.Line(what, working.result.amount, working)


def _key(obligation: Obligation) -> str:
    """Names the obligation as it stands before a charge, which every charge changes."""
    return f"{obligation._meta.model_name}:{obligation.pk}:{obligation.remaining}:{obligation.days_invoiced}"


def _invoice(key: str, member: Member, lines: list[invoices.Line]) -> Invoice | None:
    today = clock.today()
    return invoices.issue(
        f"penalty:{key}",
        member,
        Invoice.Kind.PENALTY,
        _("Penalty for late payment (CR 27.1)"),
        [line for line in lines if line.amount],
        deadlines.within_working_days(today, PENALTY_DAYS.on(today)),
    )
