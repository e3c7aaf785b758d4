from decimal import Decimal

import pytest
from django.db import connection
from django.db.models import F, Sum

from clearing import intake
from clearing.models import DayFlow, Trade
from clearing.money import accounts
from core.refusals import Refusal
from members.models import Client, Member
from tests.intake.files import faults_of, load, trade, trades
from tests.support.books import assert_books_hold
from tests.support.market import make_series


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr("core.files.tables.BATCH_ROWS", 3)
    monkeypatch.setattr("clearing.intake.trades.BATCHES_PER_ATTEMPT", 2)


def flow_of(member):
    figures = ("bought", "bought_value", "buy_trades", "sold", "sold_value", "sell_trades")
    return DayFlow.objects.values_list(*figures).get(member__code=member)


def test_a_file_is_stored_and_summed_and_loading_it_again_changes_nothing(market):
    content = trades(trade(1), trade("A\\N", "-0.01", 3, "BETA", "ALFA"))
    first, second = load(content), load(content)
    assert [(each.state, each.stored, each.known) for each in (first, second)] == [
        ("loaded", 2, 0),
        ("loaded", 0, 2),
    ]
    assert list(
        Trade.objects.order_by("pk").values_list("pk", "buyer__code", "seller_member__code", "price")
    ) == [
        ("1", "ALFA/C1", "BETA", Decimal("501.25")),
        ("A\\N", "BETA", "ALFA", Decimal("-0.01")),
    ]
    assert flow_of("ALFA") == (2, Decimal("1002.50"), 1, 3, Decimal("-0.03"), 1)


def test_faults_of_form_of_the_market_and_conflicts_are_listed_together(market):
    load(trades(trade(1)))
    refused = load(
        trades(
            trade(1, quantity=9),
            trade(2),
            trade(3, price="dear"),
            trade(4, price="501.255"),
            trade(5, buyer="NOBODY"),
            trade(6, series="F_GOLD"),
            trade(7, day="06"),
            trade(8, day="08"),
        )
    )
    assert faults_of(refused) == [
        (2, "trade_id", "conflict"),
        (4, "price", "bad_number"),
        (5, "price", "off_tick"),
        (6, "buyer", "unknown_account"),
        (7, "series", "unknown_series"),
        (8, "time", "day_off"),
        (9, "time", "future_day"),
    ]
    assert (refused.state, Trade.objects.count(), flow_of("ALFA")[0]) == ("refused", 1, 2)


@pytest.mark.parametrize("place", [0, 5, 6, 13, 19])
def test_a_known_trade_anywhere_in_a_long_file_is_counted_once(market, small_batches, place):
    make_series("F_USDKZT2509")
    rows = [
        trade(n, f"500.{n:02}", n + 1, series="F_USDKZT2509" if n > 9 else "F_USDKZT2506") for n in range(20)
    ]
    load(trades(rows[place]))
    loaded = load(trades(*rows, rows[3]))
    assert (loaded.stored, loaded.known, Trade.objects.count()) == (19, 2, 20)
    summed = DayFlow.objects.aggregate(size=Sum("bought"), value=Sum("sold_value"))
    assert summed == Trade.objects.aggregate(size=Sum("quantity"), value=Sum(F("quantity") * F("price")))


@pytest.mark.parametrize("last", [trade(99, seller="NOBODY"), trade(99, quantity="x"), trade(0, quantity=7)])
def test_a_fault_in_the_last_row_undoes_all_before_it(market, small_batches, last):
    refused = load(trades(*map(trade, range(20)), last))
    assert [fault["row"] for fault in refused.faults] == [22]
    assert not Trade.objects.exists()
    assert not DayFlow.objects.exists()


def test_queries_do_not_grow_with_the_trades(market, django_assert_max_num_queries):
    with django_assert_max_num_queries(60):
        assert load(trades(*map(trade, range(9000)))).stored == 9000


def test_a_cancelled_trade_leaves_the_sums_and_stays_cancelled(market):
    content = trades(trade(1), trade(2, quantity=5))
    load(content)
    for _twice in range(2):
        intake.cancel_trade(Trade.objects.get(pk="2"), "A slip")
    load(content)
    assert Trade.objects.get(pk="2").state == "cancelled"
    assert flow_of("BETA") == (0, 0, 0, 2, Decimal("1002.50"), 1)


def test_a_cleared_day_takes_no_new_trade_and_no_cancellation(market, exchange_clock):
    load(trades(trade(1)))
    exchange_clock.run_to("2025-04-07 16:00")
    assert load(trades(trade(1))).known == 1
    assert faults_of(load(trades(trade(1), trade(2)))) == [(3, "time", "day_cleared")]
    with pytest.raises(Refusal, match="already been cleared"):
        intake.cancel_trade(Trade.objects.get())
    assert_books_hold()


def test_trade_ids_are_indexed_once(db):
    with connection.cursor() as cursor:
        found = connection.introspection.get_constraints(cursor, "clearing_trade").values()
    assert sum(each["columns"] == ["trade_id"] for each in found) == 1


@pytest.mark.parametrize(("status", "faulty_rows"), [("liquidating", [2]), ("defaulted", [2, 3])])
def test_a_member_in_default_and_the_clients_of_one_in_liquidation_cant_trade(market, status, faulty_rows):
    Member.objects.filter(code="ALFA").update(status=status)
    refused = load(trades(trade(1, buyer="ALFA/C1"), trade(2, buyer="ALFA")))
    assert faults_of(refused) == [(row, "buyer", "member_not_trading") for row in faulty_rows]


def test_a_client_that_is_struck_off_cant_trade(market):
    accounts.strike_off_client(Client.objects.get())
    assert faults_of(load(trades(trade(1)))) == [(2, "buyer", "client_struck_off")]


def test_many_accounts_are_fetched_at_once(market, small_batches, monkeypatch):
    monkeypatch.setattr("clearing.intake.checks._MANY_ACCOUNTS", 1)
    rows = [*map(trade, range(4)), trade(4, buyer="ALFA"), trade(5, buyer="NOBODY")]
    assert faults_of(load(trades(*rows))) == [(7, "buyer", "unknown_account")]
