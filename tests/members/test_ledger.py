from decimal import Decimal as D

import pytest
from django.db import DatabaseError, connection, transaction
from django.forms import model_to_dict

from core import clock
from core.refusals import Conflict, Refusal
from core.rules.text import Text
from members import ledger
from members.models import Account, Entry, Posting
from tests.support.factories import make_member
from tests.support.queries import statements

pytestmark = pytest.mark.django_db


@pytest.fixture
def member():
    member = make_member()
    pay_in(member, "first", "100")
    connection.check_constraints()
    return member


def pay_in(member, key, amount):
    return ledger.move(key, "test", "In", ledger.correspondent(), ledger.margin_account(member), D(amount))


def raw_entry(*legs, count=None):
    entry = Entry.objects.create(
        key="raw", kind="test", description="", value_at=clock.now(), posting_count=count or len(legs)
    )
    for line, (account, amount) in enumerate(legs):
        Posting.objects.create(entry=entry, line=line, account=account, amount=amount)
    connection.check_constraints()


def test_all_accounts_together_equal_the_correspondent_account(member):
    entry = pay_in(member, "second", "0.01")

    assert ledger.margin_balance(member) == -ledger.correspondent().balance == D("100.01")
    assert entry.postings.get(account__member=member).balance_after == D("100.01")


def test_a_retry_gets_the_first_entry_and_other_content_a_conflict(member):
    assert pay_in(member, "first", "100") == Entry.objects.get()
    with pytest.raises(Conflict):
        pay_in(member, "first", "101")
    assert ledger.margin_balance(member) == 100


def test_an_overdraft_is_refused_with_the_balance(member):
    with pytest.raises(Refusal, match="holds 100.00"):
        ledger.move("out", "test", "Out", ledger.margin_account(member), ledger.correspondent(), D("100.01"))


def test_an_entry_is_reversed_once(member):
    entry = Entry.objects.get()

    assert ledger.reverse(entry, "Mistake") == ledger.reverse(entry, "Mistake")
    assert ledger.margin_balance(member) == 0


@pytest.mark.parametrize("amount", ["0", "-1", "0.001", "NaN", "Infinity", "1e15"])
def test_impossible_amounts_are_refused(amount):
    with pytest.raises(Refusal):
        ledger.require_amount(D(amount))


@pytest.mark.parametrize(
    ("statement", "complaint"),
    [
        ("UPDATE members_posting SET amount = amount * 2", "Cannot"),
        ("DELETE FROM members_posting", "Cannot"),
        ("UPDATE members_entry SET kind = 'other'", "Cannot"),
        ("TRUNCATE members_posting", "append-only"),
        ("UPDATE members_account SET balance = 5 WHERE kind = 'margin'", "only through a posting"),
        ("INSERT INTO members_account (kind, fund, balance) VALUES ('reserve', '', 5)", "Cannot insert"),
    ],
)
def test_postgresql_refuses_to_rewrite_the_books(member, statement, complaint):
    with pytest.raises(DatabaseError, match=complaint), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def test_postgresql_refuses_bad_entries_that_bypass_the_ledger_module(member):
    margin, bank = ledger.margin_account(member), ledger.correspondent()

    with pytest.raises(DatabaseError, match="does not balance"), transaction.atomic():
        raw_entry((margin, 5), (bank, -4))
    with pytest.raises(DatabaseError, match="does not balance"), transaction.atomic():
        raw_entry(count=2)
    with pytest.raises(DatabaseError, match="no_overdraft"), transaction.atomic():
        raw_entry((margin, -101), (bank, 101))
    with pytest.raises(DatabaseError, match="no such line"), transaction.atomic():
        Posting.objects.create(entry=Entry.objects.get(), line=2, account=margin, amount=5)
    assert Account.objects.get(pk=margin.pk).balance == 100


def test_an_entry_takes_the_lock_and_one_statement_and_comes_back_as_it_is_stored(member):
    ends = ledger.correspondent(), ledger.margin_account(member)
    with statements() as made:
        entry = ledger.move("it's 100%", "test", Text("In %(what)s", what="тиын"), *ends, D("0.01"))

    assert len(made) == 2
    assert model_to_dict(entry) == model_to_dict(Entry.objects.get(key="it's 100%"))
    assert list(entry.postings.order_by("pk").values_list("line", flat=True)) == [0, 1]


def test_a_retry_is_no_overdraft_though_the_money_has_gone(member):
    ends = ledger.margin_account(member), ledger.correspondent()

    assert ledger.move("out", "test", "Out", *ends, D(100)) == ledger.move(
        "out", "test", "Out", *ends, D(100)
    )
