"""A firm with the people who prepare and sign its requests."""

from decimal import Decimal
from itertools import count

import pytest
from stdnum import iban

from clearing import intake
from clearing.transfers import orders
from core import clock
from core.refusals import Refusal
from core.roles import Role
from members import ledger
from members.banking import accounts
from members.models import Member
from tests.support.factories import make_user
from tests.support.market import make_trader

BIN = "991340770002"
_numbers = count(2)  # The first account is the exchange's own.


def key():
    return f"key{next(_numbers)}"


def make_iban(serial):
    number = f"990KZT{serial:010}"
    return f"KZ{iban.calc_check_digits(f'KZ00{number}')}{number}"


def details(**changes):
    usual = {
        "iban": make_iban(next(_numbers)),
        "bank_name": "Test Bank",
        "bik": "TESTKZKA",
        "bin": BIN,
        "kbe": "14",
    }
    return usual | changes


def refusal_of(work, *args, **kwargs):
    with pytest.raises(Refusal) as caught:
        work(*args, **kwargs)
    return caught.value.code, caught.value.clause


def trade(buyer, seller, quantity, price="500"):
    intake.report_trade(key(), clock.now(), "F_USDKZT2506", buyer, seller, quantity, Decimal(price))


def fresh(row):
    return type(row).objects.get(pk=row.pk)


class Firm:
    def __init__(self, code="ALFA", margin="3000000", **fields):
        self._pk = make_trader(code, margin, **fields).pk
        self.operator = make_user(self.member, Role.OPERATOR)
        self.first = make_user(self.member, Role.FIRST_SIGNATORY)
        self.second = make_user(self.member, Role.SECOND_SIGNATORY)

    @property
    def member(self):
        return Member.objects.get(pk=self._pk)

    @property
    def margin(self):
        return ledger.margin_balance(self.member)

    def prepare(self, service, **fields):
        return service.prepare(self.member, self.operator, key=key(), **fields)

    def hand_in(self, service, **fields):
        paper = service.sign(self.prepare(service, **fields), self.first)
        return service.sign(paper, self.second) if paper.is_draft else paper

    def add_account(self, **changes):
        return accounts.verify(self.hand_in(accounts, **details(**changes)))

    def draft(self, amount, **fields):
        return self.prepare(orders, amount=Decimal(amount), **fields)

    def transfer(self, amount, **fields):
        return self.hand_in(orders, amount=Decimal(amount), **fields)
