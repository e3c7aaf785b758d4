"""Whose a payment is and what it is for (CR 5.13). A refusal is the reason why it goes to suspense."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.models import ContractType, Payment
from clearing.money import payments
from clearing.rule_settings import BANK_BIN, BANK_IBAN
from clearing.statements.models import BankLine
from clearing.statements.rules import purposes
from clearing.statements.rules.content import Holder
from clearing.statements.rules.overlap import differ
from core.refusals import Refusal
from core.rules.text import Text, Words
from members import invoices, ledger
from members.banking.models import BankAccount
from members.banking.rules.details import compact
from members.models import Account, Entry, Invoice, Member

INVOICE = "invoice"
PURPOSES = [*Payment.Purpose.choices, (INVOICE, _("Invoice"))]


@dataclass(frozen=True)
class Target:
    member: Member
    purpose: str
    amount: Decimal
    fund: str = ""
    invoice: Invoice | None = None

    @property
    def label(self) -> Words:
        what: Words = dict(PURPOSES)[self.purpose]
        if which := self.invoice.number if self.invoice else self.fund:
            what = Text("%(account)s, %(fund)s", account=what, fund=which)
        return Text("%(member)s · %(what)s", member=self.member.code, what=what)

    def pay(self, line: BankLine, key: str, source: Account | None = None) -> Entry:
        if self.invoice:
            invoices.pay(self.invoice, self.amount, key, source=source, value_at=line.received_at)
            return Entry.objects.get(key=f"invoice:{self.invoice.pk}:{key}")
        if self.purpose == Payment.Purpose.GUARANTEE:
            funds = ledger.guarantee_accounts(self.member)
            if not funds or (self.fund and self.fund not in funds):
                raise Refusal(
                    "no_guarantee_account", _("The member has no such guarantee account."), "CR 5.2"
                )
        return payments.receive(
            key,
            self.member,
            self.amount,
            self.purpose,
            fund=self.fund,
            received_at=line.received_at,
            source=source,
        ).entry


def holder() -> Holder:
    """The exchange itself, as a party to a payment."""
    iban, bin = (frozenset({compact(setting.current())} - {""}) for setting in (BANK_IBAN, BANK_BIN))
    return Holder(iban, bin)


def payer_of(line: BankLine) -> Member | None:
    """None unless the BIN and the IBAN agree on one member. A name is never enough."""
    by_bin = Member.objects.filter(bin=line.bin).first() if line.bin else None
    account = BankAccount.objects.filter(iban=line.iban, state=BankAccount.State.ACTIVE).first()
    if account is None or account.member == by_bin:
        return by_bin
    return None if by_bin or differ(line.bin, account.bin) else account.member


def targets_of(line: BankLine, member: Member | None) -> list[Target]:
    if member is None:
        raise Refusal("unknown_payer", _("The payer's BIN and IBAN do not point to one member."))
    others = Member.objects.exclude(pk=member.pk).values_list("code", flat=True)
    if named := purposes.codes_in(line.purpose, others):
        raise Refusal("other_member", _("The purpose names another member, %(code)s."), code=named[0])
    reading = purposes.read(line.purpose)
    if reading.invoices:
        return _invoices(line, member, reading.invoices)
    funds = purposes.codes_in(line.purpose, ContractType.objects.values_list("code", flat=True))
    if reading.margin == reading.guarantee or reading.something_else or (reading.guarantee and funds[1:]):
        message = _("The purpose does not say clearly whether this is margin, a contribution or an invoice.")
        raise Refusal("unclear_purpose", message, "CR 5.13")
    if reading.margin:
        return [Target(member, Payment.Purpose.MARGIN, line.amount)]
    return [Target(member, Payment.Purpose.GUARANTEE, line.amount, "".join(funds))]


def _invoices(line: BankLine, member: Member, numbers: list[int]) -> list[Target]:
    found = list(member.invoices.filter(pk__in=numbers, state=Invoice.State.UNPAID))
    if len(found) != len(numbers):
        raise Refusal("unknown_invoice", _("The payer has no such unpaid invoice."))
    if len(found) == 1:
        return [Target(member, INVOICE, line.amount, invoice=found[0])]
    if sum(invoice.outstanding for invoice in found) != line.amount:
        raise Refusal("several_invoices", _("The amount is not the sum of the invoices that it names."))
    return [Target(member, INVOICE, invoice.outstanding, invoice=invoice) for invoice in found]
