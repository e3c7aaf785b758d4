"""A ledger entry against the least that PostgreSQL must do for one. Each is committed by itself."""

import sys
from dataclasses import dataclass
from decimal import Decimal
from time import perf_counter

from django.db import connection

from core import clock
from members import ledger
from members.models import Account, Entry, Member

ENTRIES = 1000
_MEMBERS, _AMOUNT = 100, Decimal(1000)

# The books' own columns, indexes and checks, with no trigger and no foreign key.
_PREPARE = """
    CREATE SCHEMA bare;
    CREATE TABLE bare.account (LIKE members_account INCLUDING ALL);
    CREATE TABLE bare.entry (LIKE members_entry INCLUDING ALL);
    CREATE TABLE bare.posting (LIKE members_posting INCLUDING ALL);
    INSERT INTO bare.account SELECT * FROM members_account;
"""
_BARE = """
    WITH entry AS (
        INSERT INTO bare.entry (key, kind, description, booked_at, value_at, posting_count)
        VALUES (%(key)s, 'payment', '"Benchmark"', %(now)s, %(now)s, 2) RETURNING id
    ), moved AS (
        UPDATE bare.account SET balance = balance + amount
        FROM (VALUES (0, %(source)s, -%(amount)s), (1, %(target)s, %(amount)s))
             AS legs (line, account, amount)
        WHERE id = account RETURNING line, account, amount, balance
    )
    INSERT INTO bare.posting (entry_id, line, account_id, amount, balance_after) SELECT * FROM entry, moved
"""


@dataclass(frozen=True)
class Timing:
    """The mean of each."""

    ms: float
    bare_ms: float

    @property
    def ratio(self) -> float:
        return self.ms / self.bare_ms


def measure(count: int = ENTRIES) -> Timing:
    """On empty books. Entries go from the correspondent account to a margin account, the two ways in turn."""
    members = [Member.objects.create(code=f"M{number}", name=f"M{number}") for number in range(_MEMBERS)]
    source, targets = ledger.correspondent(), [ledger.margin_account(member) for member in members]
    ours = bare = 0.0
    with connection.cursor() as cursor:
        cursor.execute(_PREPARE)
        for number in range(count):
            key, target = f"bench:{number}", targets[number % len(targets)]
            values = {
                "key": key,
                "now": clock.now(),
                "source": source.pk,
                "target": target.pk,
                "amount": _AMOUNT,
            }
            start = perf_counter()
            cursor.execute(_BARE, values)
            between = perf_counter()
            ledger.move(key, "payment", "Benchmark", source, target, _AMOUNT)
            ours, bare = ours + perf_counter() - between, bare + between - start
        cursor.execute("SELECT id, balance FROM bare.account")
        agree = dict(cursor.fetchall()) == dict(Account.objects.values_list("pk", "balance"))
    if not agree or Entry.objects.count() != count:
        sys.exit("The ledger and the bare statement left different books")
    return Timing(ours * 1000 / count, bare * 1000 / count)
