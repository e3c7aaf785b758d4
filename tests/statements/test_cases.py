"""The files in cases/, with the results that cases.csv gives, and one random day in every format."""

import csv
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from random import Random

import pytest
from django.db import transaction
from django.db.models import Sum

from clearing.statements import books, loading, readers
from clearing.statements.models import BankLine
from core.files.source import Source
from core.loads.services import load_now
from members import ledger
from tests.statements.files import FORMATS, Pay, total
from tests.support.books import assert_books_hold
from tests.support.exchange import set_exchange_details
from tests.support.market import make_trader, make_type

FOLDER = Path(__file__).parent / "cases"
CASES = list(csv.DictReader((FOLDER / "cases.csv").read_text().splitlines()))
BINS = ["991340010004", "991340020001"]
REFUSED = {"table-usd-column.csv": "USD", "table-balances-one-row.csv": "does not add up"}


@pytest.fixture
def gains(db, exchange_clock):
    exchange_clock.set("2025-03-20 16:30")
    set_exchange_details()
    make_type()
    firms = [make_trader(code, bin=bin) for code, bin in zip(("ALFA", "BETA"), BINS, strict=True)]
    before = [ledger.margin_balance(firm) for firm in firms]
    exchange_clock.set("2025-04-08 16:30")
    yield lambda: [ledger.margin_balance(firm) - was for firm, was in zip(firms, before, strict=True)]
    assert_books_hold()


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["files"])
def test_case(gains, case):
    for name in case["files"].split():
        load = load_now("bank-statement", Source((FOLDER / name).read_bytes(), name))
        assert load.state == ("refused" if name in REFUSED else "loaded"), (load.reason, load.faults)
        assert REFUSED.get(name, "") in f"{load.reason} {load.faults}"
    found = {"first_firm_gains": gains()[0], **BankLine.objects.aggregate(lines_sum_to=Sum("amount"))}
    judged = {name: Decimal(case[name]) for name in found if case[name]}
    assert {name: found[name] for name in judged} == judged


def test_a_table_that_names_no_account_is_read_for_ours(gains):
    content = readers.read(Source((FOLDER / "table-payer-and-payee.csv").read_bytes()))
    assert [(line.amount, line.bin) for line in loading.load(content).lines] == [(-600_000, BINS[0])]


def random_day(random):
    """Few amounts and payers, so that equal payments are common. Charges are too small to undo one."""
    has_references, has_numbers = random.random() < 0.4, random.random() < 0.3
    return [
        Pay(
            random.choice([100, 100, 100, 250, 350]) if is_payment else -random.choice([1, 2]),
            "Маржа" if is_payment else "Комиссия",
            random.choice(BINS) if is_payment else "",
            reference=f"REF-{place}" * has_references,
            number=str(place + 1) * has_numbers,
        )
        for place in range(random.randint(2, 7))
        for is_payment in [random.random() < 0.8]
    ]


def random_files(random, day):
    """Parts that overlap and leave no line out, perhaps with the whole day, in any format and order."""
    cuts = sorted({0, len(day), *random.choices(range(len(day)), k=2)})
    spans = [(max(start - random.randint(0, 2), 0), end) for start, end in pairwise(cuts)]
    spans += [(0, len(day))] * random.randint(0, 2)
    random.shuffle(spans)
    return [
        random.choice(FORMATS)(*day[start:end], opening=5000 + total(day[:start])) for start, end in spans
    ]


def test_each_payment_of_a_random_day_is_credited_once_or_waits(gains):
    random = Random(0)
    for _day in range(12):
        day = random_day(random)
        with transaction.atomic():
            for text in random_files(random, day):
                loading.load(readers.read(Source(text.encode())))
            waiting = BankLine.objects.filter(state="suspense")
            for bin, gained in zip(BINS, gains(), strict=True):
                paid = total([pay for pay in day if pay.bin == bin])
                assert gained <= paid <= gained + sum(line.held for line in waiting if line.bin == bin), day
            assert books.suspense().balance == sum(line.held for line in waiting)
            transaction.set_rollback(True)
