"""A small futures market, made through the real services."""

from datetime import date
from decimal import Decimal
from itertools import count

from clearing.market import listing
from clearing.models import ContractType
from clearing.money import accounts, payments
from members.models import Member

_keys = count(1)


def make_type(code="USDKZT", tick="0.01", tick_value="10", guarantee="2000000", maintenance_pct="75", **more):
    return listing.list_contract_type(
        code,
        tick=Decimal(tick),
        tick_value=Decimal(tick_value),
        guarantee=Decimal(guarantee),
        maintenance_pct=Decimal(maintenance_pct),
        **more,
    )


def make_series(
    code="F_USDKZT2506", contract_type=None, price="500", limit="10", execution_date=date(2025, 6, 16)
):
    """With the defaults, a point is worth 1,000 and the margin rate is 20,000."""
    contract_type = contract_type or ContractType.objects.filter(code="USDKZT").first() or make_type()
    return listing.list_series(
        code,
        contract_type,
        execution_date=execution_date,
        starting_price=Decimal(price),
        price_limit=Decimal(limit),
    )


def make_trader(code="ALFA", margin="9000000", clients=(), **fields):
    """An active member, admitted to every contract type listed so far."""
    member = Member(code=code, name=f"{code} JSC", repo_admitted=True, **fields)
    member = accounts.enrol(member, ContractType.objects.all(), Decimal(margin))
    for client in clients:
        accounts.register_client(member, client)
    return member


def deposit(member, amount, fund=""):
    purpose = "guarantee" if fund else "margin"
    return payments.receive(f"test:{next(_keys)}", member, Decimal(amount), purpose, fund=fund)
