from datetime import date
from decimal import Decimal

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from clearing.models import Payment
from clearing.money import hooks as payment_hooks
from clearing.statements import reconciliation
from clearing.statements.models import BankLine, Match, SavedLayout, Statement
from clearing.transfers import hooks
from core.models import AuditEvent
from core.refusals import Conflict


@payment_hooks.recorded_by_hand.add
def _refuse_a_reference_from_a_statement(payment: Payment, reference: str) -> None:
    reference = reference.strip()
    named = Q(reference__iexact=reference) | Q(transaction_id__iexact=reference)
    named |= Q(sightings__reference__iexact=reference) | Q(entry_id=reference, amount=payment.amount)
    named |= Q(number=reference, amount=payment.amount, member=payment.member)
    if reference and (line := BankLine.objects.filter(named, amount__gt=0).first()):
        message = _("A statement has already brought the reference %(reference)s, as %(line)s.")
        raise Conflict("reference_known", message, reference=reference, line=str(line))


@hooks.bank_balance.add
def _latest_balance() -> tuple[Decimal, date] | None:
    latest = reconciliation.latest()
    return (latest.closing, latest.last_day) if latest and latest.closing is not None else None


@hooks.seen_at_bank.add
def _matched(entries: list[int]) -> set[int]:
    return set(Match.objects.filter(entry__in=entries).values_list("entry", flat=True))


@hooks.vouchers.add
def _loaders_and_deciders() -> set[str]:
    events = AuditEvent.objects.filter(
        subject_type__in=[each._meta.label_lower for each in (Statement, BankLine, SavedLayout)]
    )
    return set(events.order_by().values_list("actor", flat=True).distinct())
