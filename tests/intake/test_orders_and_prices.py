from decimal import Decimal

from clearing.models import Order, OrderReduction, SuppliedPrice
from tests.intake.files import faults_of, load
from tests.support.clock import almaty

ORDERS = """order_id,time,account,series,side,quantity,price,reduced_at,remaining,ended_at
A,2025-04-07 10:00,ALFA,F_USDKZT2506,Покупка,10,499,2025-04-07 10:10,7,2025-04-07 11:00
A,2025-04-07 10:00,ALFA,F_USDKZT2506,Покупка,10,499,2025-04-07 10:20,4,2025-04-07 11:00
B,2025-04-07 10:05,BETA,F_USDKZT2506,S,5,502.5,,,
"""
PRICES = "Дата;Серия;Вид цены;Цена\n07.04.2025;F_USDKZT2506;теоретическая;503,4567\n"


def test_orders_come_with_their_fills_and_ends_once(market):
    first, second = load(ORDERS, "orders"), load(ORDERS, "orders")
    assert (first.stored, second.stored, second.known) == (3, 0, 3)
    assert list(Order.objects.order_by("order_id").values_list("side", "remaining", "ended_at")) == [
        ("buy", 4, almaty("2025-04-07 11:00")),
        ("sell", 5, None),
    ]
    assert list(OrderReduction.objects.order_by("at").values_list("remaining", flat=True)) == [7, 4]


def test_a_later_file_may_end_an_order(market):
    load(ORDERS, "orders")
    assert load(ORDERS.replace(",,,", ",,,2025-04-07 11:30"), "orders").stored == 1
    assert Order.objects.get(order_id="B").ended_at == almaty("2025-04-07 11:30")


def test_a_faulty_order_refuses_the_file(market):
    content = ORDERS.replace("10,499,2025-04-07 10:20", "11,499,2025-04-07 10:20").replace(
        "502.5,,", "502.5,,3"
    )
    assert faults_of(load(content, "orders")) == [(3, "", "conflict"), (4, "", "bad_remaining")]
    assert not Order.objects.exists()


def test_a_price_is_rounded_to_the_tick_and_can_be_corrected(market):
    assert [load(PRICES, "prices").stored for _twice in range(2)] == [1, 0]
    assert SuppliedPrice.objects.get().price == Decimal("503.46")
    load(PRICES.replace("503,4567", "504"), "prices")
    assert SuppliedPrice.objects.get().price == 504


def test_two_prices_for_one_series_and_an_early_final_price_are_faults(market):
    content = PRICES + "07.04.2025;F_USDKZT2506;theoretical;1\n07.04.2025;F_USDKZT2506;final;1\n"
    assert faults_of(load(content, "prices")) == [(3, "", "conflict"), (4, "", "not_execution_day")]
    assert not SuppliedPrice.objects.exists()
