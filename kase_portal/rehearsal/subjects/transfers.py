"""Money out, and money in from currency trading. Signatures and staff checks are taken as given."""

from datetime import date
from decimal import Decimal
from typing import Literal

from clearing.models import Payment
from clearing.money import balances
from clearing.transfers import credits, orders
from clearing.transfers.models import TransferOrder
from core import clock
from kase_portal.rehearsal.vocabulary import Stage, action, by_code, fact
from members.models import Member


@action("withdraw")
def withdraw(
    stage: Stage,
    *,
    member: str,
    amount: Decimal,
    to: Literal["usd", "eur", "rub"] = "usd",
    guarantee: str = "",
) -> None:
    """A scenario's members have no bank details, so the money goes to a currency-trading account."""
    source = TransferOrder.Source.GUARANTEE if guarantee else TransferOrder.Source.MARGIN
    firm = by_code(Member, member)
    orders.sign(
        orders.prepare(firm, None, key=stage.key(), amount=amount, destination=to, source=source), None
    )


@action("credit")
def credit(
    stage: Stage,
    *,
    member: str,
    amount: Decimal,
    source: Literal["usd", "eur", "rub"] = "usd",
    traded_on: date | None = None,
    guarantee: str = "",
) -> None:
    order = credits.prepare(
        by_code(Member, member),
        None,
        key=stage.key(),
        amount=amount,
        source=source,
        traded_on=traded_on or clock.today(),
        purpose=Payment.Purpose.GUARANTEE if guarantee else Payment.Purpose.MARGIN,
        fund=guarantee,
    )
    credits.credit(credits.sign(order, None))


fact("member", "excess")(lambda member: balances.standing(member).excess)
fact("member", "transfers_accepted")(orders.reserved)
