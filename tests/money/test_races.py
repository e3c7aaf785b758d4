"""Each runner has a PostgreSQL connection of its own."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from functools import partial
from threading import Barrier

import pytest
from django.db import connection

from clearing.transfers import credits, orders, paying
from clearing.transfers.models import PaymentFile, TransferOrder
from core import clock
from core.refusals import Refusal
from members.paperwork import signing
from tests.support.books import assert_books_hold
from tests.support.paperwork import fresh

pytestmark = pytest.mark.django_db(transaction=True)

pay_tomorrow = partial(paying.pay_accepted, date(2025, 4, 8))


def race(*runners):
    """What each came to: "ok", or the code of its refusal."""
    start, now = Barrier(len(runners)), clock.now()

    def run(work):
        try:
            connection.ensure_connection()
            start.wait()
            with clock.frozen(now):
                work()
        except Refusal as refusal:
            return refusal.code
        finally:
            connection.close()
        return "ok"

    with ThreadPoolExecutor(len(runners)) as pool:
        return list(pool.map(run, runners))


def test_orders_signed_at_once_cannot_spend_the_same_excess(alfa):
    drafts = [alfa.draft("1200000") for _ in range(6)]

    outcomes = race(*(partial(orders.sign, draft, alfa.first) for draft in drafts))

    assert sorted(outcomes) == ["ok"] * 2 + ["over_excess"] * 4
    assert orders.reserved(alfa.member) == 2_400_000


def test_each_step_of_an_order_happens_once(alfa):
    prepare = partial(orders.prepare, alfa.member, alfa.operator, key="k", amount=Decimal(1000))
    assert race(prepare, prepare) == ["ok", "ok"]
    order = TransferOrder.objects.get()

    signatures = [partial(orders.sign, order, user) for user in (alfa.first, alfa.second)]
    assert sorted(race(*signatures)) == ["ok", "wrong_state"]
    race(pay_tomorrow, pay_tomorrow)
    assert (alfa.margin, PaymentFile.objects.count()) == (2_999_000, 1)

    comes_back = partial(paying.record_return, order.payouts.get(), "No such account")
    assert sorted(race(comes_back, comes_back)) == ["not_returnable", "ok"]
    assert alfa.margin == 3_000_000
    assert_books_hold()


def test_taking_back_races_with_carrying_out(alfa):
    order = alfa.transfer("1000")
    credit = alfa.hand_in(credits, amount=Decimal(7), source="usd", traded_on=date(2025, 4, 7))

    race(
        pay_tomorrow,
        partial(credits.credit, credit),
        *(partial(signing.cancel, paper, alfa.first) for paper in (order, credit)),
    )

    moved = {"paid": -1000, "credited": 7, "cancelled": 0}
    assert alfa.margin == 3_000_000 + moved[fresh(order).state] + moved[fresh(credit).state]
