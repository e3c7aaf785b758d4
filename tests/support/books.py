"""What must be true of the books after every step."""

from collections import Counter

from django.db import connection
from django.db.models import Sum

from clearing.market import positions
from clearing.models import DebtChange
from clearing.money import debts
from core import texts
from core.verification import verify
from members.models import Account


def assert_books_hold():
    # A test's transaction never commits, so the checks that wait for a commit are run here.
    connection.check_constraints()
    accounts = list(Account.objects.annotate(posted=Sum("postings__amount", default=0)))
    assert sum(account.balance for account in accounts) == 0
    assert all(account.balance == account.posted for account in accounts)
    assert all(account.balance >= 0 for account in accounts if account.kind not in Account.ASSETS)

    net = Counter()
    for by_series in positions.holdings().values():
        for series, holding in by_series.items():
            net[series] += holding.net
    assert not any(net.values())

    by_type = DebtChange.objects.values_list("debtor__code").annotate(total=Sum("amount")).exclude(total=0)
    assert dict(by_type) == debts.all_debts()
    assert sum(debts.all_debts().values()) == sum(debts.all_claims().values())
    assert all(amount > 0 for amount in [*debts.all_debts().values(), *debts.all_claims().values()])


def assert_verifies():
    assert [texts.show(difference) for finding in verify() for difference in finding.differences] == []
