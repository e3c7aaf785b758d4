from contextlib import closing
from datetime import date, time
from decimal import Decimal

import pytest
from django.db import connection, connections, transaction

from clearing.defaults import halts
from clearing.limits import order_check, rooms
from clearing.models import PositionMove, SeriesTerms
from clearing.money import accounts
from clearing.rule_settings import TRADING_OPENS
from clearing.transfers.models import TransferOrder
from core import clock
from core.models import DayOverride
from core.states import advance
from members.models import Suspension
from tests.limits.conftest import SERIES
from tests.support.factories import make_decision
from tests.support.market import make_series


def test_a_check_is_one_query_however_much_is_traded(floor, django_assert_num_queries):
    floor.refusal()
    floor.trade(10)
    floor.bid("499")

    with django_assert_num_queries(1) as made:
        assert floor.refusal(40) is None
    with django_assert_num_queries(1):
        assert floor.refusal(400, account="BETA") == "position_limit"
    assert made[0]["sql"].startswith("SELECT limits_exposure")


def _suspend_member(floor):
    Suspension.objects.create(
        member=floor.alfa, ground="unpaid", decision=make_decision(), starts_on=clock.today()
    )


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda floor: floor.shift(), "position_limit"),
        (lambda floor: SeriesTerms.objects.update(margin_rate=Decimal("20000.01")), "position_limit"),
        (lambda floor: DayOverride.objects.create(day=clock.today(), is_working=False), "trading_closed"),
        (lambda floor: TRADING_OPENS.change(time(11), clock.today()), "trading_closed"),
        (lambda floor: halts.suspend_trading(make_decision(), "Storm"), "trading_suspended"),
        (lambda floor: advance(floor.alfa, "liquidate"), "member_not_trading"),
        (lambda floor: advance(floor.alfa, "declare_insolvent"), None),
        (lambda floor: floor.alfa.cleared_types.all().delete(), "type_not_admitted"),
        (lambda floor: accounts.strike_off_client(floor.alfa.clients.get()), "client_struck_off"),
        (_suspend_member, "member_suspended"),
    ],
)
def test_every_change_counts_in_the_next_check(floor, change, code):
    assert floor.refusal(50, account="ALFA/C1") is None

    change(floor)

    assert floor.refusal(50, account="ALFA/C1") == code


def test_an_accepted_transfer_counts_at_once(floor):
    assert floor.refusal(50) is None

    TransferOrder.objects.create(member=floor.alfa, key="1", amount=Decimal("0.01"), state="accepted")

    assert floor.refusal(50) == "position_limit"


def test_a_suspension_of_another_series_does_not_refuse(floor):
    other = make_series("F_USDKZT2509", execution_date=date(2025, 9, 15))
    halts.suspend_trading(make_decision(), "Storm", series=other)

    assert floor.refusal() is None


def test_the_check_agrees_with_the_room_on_carried_traded_and_moved_positions(floor):
    floor.trade(7, "510")
    floor.trade(7, "490", buyer="BETA", seller="ALFA/C1")
    floor.trade(5)
    floor.clock.run_to("2025-04-08 10:00")
    floor.trade(2, buyer="ALFA/C1")
    account = accounts.transferred_account(floor.alfa)
    PositionMove.objects.create(
        day=clock.today(), account=account, series=floor.series, quantity=4, price=500
    )

    test, room = order_check.check_order("ALFA", SERIES, "buy", 1, Decimal(500)), rooms.room_of(floor.alfa)

    assert test.without_order == room.initial_margin == 11 * 20_000
    assert test.available == room.funds.available == 860_000
    assert floor.refusal(account=account.code) == "unknown_account"


def test_writers_do_not_wait_for_each_other_and_a_late_commit_still_counts(transactional_db, floor):
    slow = connections.create_connection("default")
    with closing(slow), slow.cursor() as cursor:
        cursor.execute("BEGIN")
        cursor.execute("UPDATE clearing_seriesterms SET margin_rate = 30000")
        with transaction.atomic(), connection.cursor() as own:
            own.execute("SET LOCAL lock_timeout = '5s'")
            DayOverride.objects.create(day=date(2025, 4, 9), is_working=False)
        assert floor.refusal(50) is None

        cursor.execute("COMMIT")

    assert floor.refusal(50) == "position_limit"
