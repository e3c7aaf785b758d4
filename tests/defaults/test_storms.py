"""Random stormy weeks, through the real services, with the invariants checked after every step."""

import os
from contextlib import suppress
from datetime import date
from decimal import Decimal
from random import Random

import pytest
from django.db import transaction

from clearing import intake
from clearing.defaults import dues, guarantee_calls, orders
from clearing.defaults.models import Default, Waterfall
from clearing.market import positions
from clearing.market.live import market_on
from clearing.models import TradingAccount
from clearing.money import debts, margin_calls
from core import calendar, clock, queueing, timetable
from core.refusals import Refusal
from members import ledger
from members.models import Member
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.market import deposit, make_series, make_trader, make_type

SEEDS = range(int(os.environ.get("STORMS", "1")))
DAYS = 12
FUNDS = ["FX", "IX"]


class Storm:
    def __init__(self, seed):
        self.dice, self.trades = Random(seed), 0
        for fund in FUNDS:
            kind = make_type(fund, guarantee=self.dice.choice(["300000", "1000000.01"]))
            make_series(f"{fund}1", kind, limit="5")
        ledger.move("r", "reserve", "", ledger.correspondent(), ledger.reserve_fund(), self.money(9_000_000))
        for code in ("A", "B", "C", "D", "E", "F"):
            make_trader(code, 500_000 + self.money(4_000_000), clients=["C1"])
        make_trader("N", "900000000", kind=Member.Kind.NATIONAL_BANK)

    def money(self, most):
        return Decimal(self.dice.randint(1, most * 100)) / 100

    def report(self, series, buyer, seller, quantity, price):
        self.trades += 1
        with suppress(Refusal), transaction.atomic():
            intake.report_trade(str(self.trades), clock.now(), series, buyer, seller, quantity, price)

    def trade(self):
        accounts = TradingAccount.objects.filter(member__status__in=Member.TRADING).exclude(
            kind="transferred"
        )
        codes = [account.code for account in accounts]
        for code, item in market_on(clock.today()).items():
            if len(codes) > 1 and self.dice.random() < 0.6:
                price = (
                    item.price
                    + self.dice.choice([0, 1, -3, 25, -40, 90])
                    + Decimal(self.dice.randint(0, 99)) / 100
                )
                self.report(code, *self.dice.sample(codes, 2), self.dice.randint(1, 90), price)

    def fill(self):
        for order in orders.offered():
            sides = [order.default.member.code, "N"][:: 1 if order.side == "buy" else -1]
            self.report(order.series.code, *sides, self.dice.randint(1, order.remaining), order.limit_price)

    def pay(self):
        for member in Member.objects.all():
            luck = self.dice.random()
            if (top_up := margin_calls.top_up(member)) and luck < 0.3:
                deposit(member, top_up)
            elif (guarantee_calls.guarantee_due(member) or member.status != "active") and luck < 0.3:
                deposit(member, self.money(1_500_000), self.dice.choice(["", *FUNDS]))

    def check(self):
        assert_books_hold()
        for waterfall in Waterfall.objects.exclude(state="planned"):
            cases = list(waterfall.defaults.all())
            used = sum(cover.reserve for case in cases for cover in case.covers.all())
            assert used * 4 <= waterfall.reserve_balance
            owed = sum(dues.dues_of(case).members for case in cases)
            assert owed == sum(draw.outstanding for draw in waterfall.draws.all())
        for member in Member.objects.exclude(status="active"):
            held = positions.net_positions(member)
            if member.status == "defaulted":
                assert positions.account_positions(member) == {}
            if member.status == "liquidating":
                standing = orders.standing().filter(default__member=member)
                assert sum(order.remaining for order in standing) == sum(map(abs, held.values()))
            assert all(claim > 0 for claim in debts.claims_on(member).values())


@pytest.mark.parametrize("seed", SEEDS)
def test_the_books_hold_through_a_storm(db, exchange_clock, seed):
    with queueing.suspended():
        timetable.start()
        storm = Storm(seed)
        reserve = ledger.reserve_fund().balance
        steps = [
            ("09:30", storm.pay),
            ("10:30", storm.trade),
            ("11:30", storm.pay),
            ("12:30", storm.fill),
            ("14:00", storm.trade),
            ("16:00", lambda: None),
        ]
        first = date(2025, 4, 7)
        for day in calendar.working_days(first, calendar.add_working_days(first, DAYS - 1)):
            for hour, step in steps:
                exchange_clock.run_to(f"{day} {hour}")
                step()
                storm.check()

    # Further seeds may be milder, but the one that always runs must reach the funds.
    assert seed or Default.objects.filter(covers__members__gt=0).exists()
    assert (
        ledger.reserve_fund().balance + sum(dues.dues_of(case).reserve for case in dues.open_cases())
        == reserve
    )
    assert_verifies()
