"""Repo orders from one caller, each in a committed transaction of its own."""

from dataclasses import dataclass
from decimal import Decimal
from random import Random
from time import perf_counter

from members.models import Member
from repo.market import prices
from repo.market.eligibility import Principal
from repo.models import Deal, DepositoryAccount, Instrument, Issuer, Order, Security
from repo.trading import auction

REPO_ORDERS = 300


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
