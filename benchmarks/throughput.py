"""Repo orders and ledger postings, from one caller, each in a committed transaction of its own."""

from dataclasses import dataclass
from decimal import Decimal
from random import Random
from time import perf_counter

from members import ledger
from members.models import Member, Posting
from repo.market import prices
from repo.market.eligibility import Principal
from repo.models import Deal, DepositoryAccount, Instrument, Issuer, Order, Security
from repo.trading import auction

REPO_ORDERS, LEDGER_ENTRIES = 300, 1000


@dataclass(frozen=True)
class RepoRate:
    orders_per_second: float
    deals: int


def repo_orders() -> RepoRate:
    """Lenders and borrowers in turn, at rates that overlap: some orders rest, and others strike deals."""
    security = Security.objects.create(code="BOND", issuer=Issuer.objects.create(name="Issuer"))
    instrument = Instrument.objects.create(code="R_014", term=14, haircut_pct=30)
    instrument.securities.add(security)
    prices.set_price(security, Decimal(1000))
    principals = [
        Principal(DepositoryAccount.objects.create(number=f"DEPO-{member.code}", member=member))
        for member in Member.objects.order_by("code")
    ]
    random, start = Random(0), perf_counter()
    for number in range(REPO_ORDERS):
        side = Order.Side.BORROW if number % 2 else Order.Side.LEND
        amount, rate = Decimal(random.randint(1, 5) * 10**7), Decimal(random.randint(1400, 1600)) / 100
        auction.place(f"bench:{number}", random.choice(principals), instrument, side, amount, rate, security)
    return RepoRate(REPO_ORDERS / (perf_counter() - start), Deal.objects.count())


def postings_per_second() -> float:
    """Entries of two postings, from the correspondent account to a member's margin account."""
    source, targets = ledger.correspondent(), list(ledger.margin_accounts().values())
    before, start = Posting.objects.count(), perf_counter()
    for number in range(LEDGER_ENTRIES):
        target = targets[number % len(targets)]
        ledger.move(f"bench:{number}", "payment", "Benchmark", source, target, Decimal(1000))
    seconds = perf_counter() - start
    return (Posting.objects.count() - before) / seconds
