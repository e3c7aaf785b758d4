"""What a correction would change for each member, found by making it and undoing it."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from django.db import connection, transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from core import texts
from core.rules.money import ZERO
from core.rules.text import Input, Tenge, Text, Value
from members import ledger
from members.approvals.acts import old_to_new
from members.models import Invoice
from repo.locking import lock_market
from repo.models import Claim, Deal, Demand, Instruction
from repo.settlement import closing, endings


@transaction.atomic
def tried(which: Q, correct: Callable[[], object]) -> list[Input]:
    """A line for each figure of the deals that would change. The correction's refusals come through."""
    ledger.lock_books()
    lock_market()
    _keep_numbers()
    before = _figures(which)
    correct()
    changed = [
        (label, from_to(old, new))
        for (label, old), (_label, new) in zip(before, _figures(which), strict=True)
        if texts.store(old) != texts.store(new)
    ]
    transaction.set_rollback(True)
    return changed or [(_("Effect"), _("No figure of any deal changes."))]


def _keep_numbers() -> None:
    """A rollback gives back no serial number, unless the transaction has altered the sequence first."""
    tables = [model._meta.db_table for model in (Claim, Instruction, Invoice)]
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT class.oid::regclass::text FROM unnest(%s::text[]) name JOIN pg_class class"
            " ON class.oid = pg_get_serial_sequence(name, 'id')::regclass"
            " WHERE pg_has_role(relowner, 'USAGE') ORDER BY 1",
            [tables],
        )
        for (sequence,) in cursor.fetchall():
            cursor.execute(f"ALTER SEQUENCE {sequence} INCREMENT BY 1")


def from_to(old: Value, new: Value) -> Value:
    return new if texts.store(old) == texts.store(new) else old_to_new(old, new)


def _figures(which: Q) -> list[Input]:
    deals = Deal.objects.filter(which).select_related("seller", "buyer", "security").order_by("pk")
    facts = ("parties__member", "claims__payments", "compensations", "demands", "reaches")
    return [
        (
            Text(
                "%(deal)s: %(what)s", deal=f"{deal.number} ({deal.seller.code}, {deal.buyer.code})", what=what
            ),
            value,
        )
        for deal in deals.prefetch_related(*facts)
        for what, value in _figures_of(deal)
    ]


def _figures_of(deal: Deal) -> Iterator[Input]:
    """Charges that grow by the day are left out, so that an approval can wait until tomorrow."""
    parties, is_live = deal.parties.all(), deal.state in Deal.LIVE
    yield _("State"), Deal.State(deal.state).label
    yield _("at fault"), ", ".join(party.member.code for party in parties if party.at_fault) or None
    yield _("Paid by the issuer"), _total(reach.amount for reach in deal.reaches.all())
    yield _("Compensation held"), Tenge(deal.held)
    demands = deal.demands.all()
    yield _("Compensation due"), _total(each.amount for each in demands if each.state in Demand.UNPAID)
    yield _("Demands missed"), sum(each.was_missed for each in demands)
    net_sum = closing.net_sum(deal).value if is_live else deal.final_payment
    yield _("Net sum at the close"), None if net_sum is None else Tenge(net_sum)
    invoices = list(endings.fee_invoices(deal))
    for party in parties:
        member = party.member
        owed = (claim.balance.obligation for claim in deal.claims.all() if claim.debtor_id == member.pk)
        yield Text(_("%(member)s owes on claims"), member=member.code), _total(owed)
        fees = (invoice.amount for invoice in invoices if invoice.member_id == member.pk)
        yield Text(_("%(member)s is invoiced for fees"), member=member.code), _total(fees)


def _total(amounts: Iterator[Decimal]) -> Tenge:
    return Tenge(sum(amounts, ZERO))
