from decimal import Decimal as D

import pytest

from core.refusals import Conflict, Refusal
from members import invoices, ledger
from members.models import Account, Invoice
from tests.support.clock import almaty
from tests.support.factories import make_member

pytestmark = pytest.mark.django_db


def issue(member, amount="100"):
    lines = [invoices.Line("Fee", D(amount))]
    return invoices.issue("key", member, Invoice.Kind.PENALTY, "Test", lines, almaty("2025-04-10 18:00"))


def test_an_invoice_is_issued_once(exchange_clock):
    member = make_member()

    assert issue(member) == issue(member)
    assert member.notices.count() == 1
    with pytest.raises(Conflict):
        issue(member, "101")


def test_it_is_followed_until_paid_in_full(exchange_clock):
    invoice = issue(make_member())
    invoices.pay(invoice, D(60), "a")
    invoices.pay(invoice, D(60), "a")
    exchange_clock.set("2025-04-10 18:01")
    assert [item.outstanding for item in invoices.overdue()] == [40]

    with pytest.raises(Refusal, match="Only 40.00"):
        invoices.pay(invoice, D(41), "b")

    assert invoices.pay(invoice, D(40), "b").state == Invoice.State.PAID
    assert ledger.exchange_account(Account.Kind.INCOME).balance == 100
    assert invoices.overdue() == []
