from datetime import date
from decimal import Decimal

import pytest

from clearing import intake
from clearing.corrections.withdrawals import WITHDRAWAL, terms_for
from clearing.fix import links
from clearing.market import days, positions
from clearing.models import Order, SeriesResult, SuppliedPrice, Trade
from clearing.session import doubts
from core import audit, clock
from core.files.source import Source
from core.loads.services import load_now
from core.refusals import Conflict, Forbidden, Refusal
from core.roles import Role
from members.approvals import services
from tests.corrections.conftest import clerk, correct, load_trades, prepare, shown
from tests.fix.test_reports import take
from tests.support.books import assert_verifies
from tests.support.factories import make_user
from tests.support.market import make_trader

MONDAY = date(2025, 4, 7)


def waits_for():
    return [reason.code for reason in doubts.reasons_to_wait(MONDAY)]


def test_a_file_is_withdrawn_and_the_corrected_one_takes_its_ids(market):
    bystander = make_trader("GAMA")
    market.trade("BETA", "GAMA", 2, "500")
    load = load_trades("500", "5000")
    approval = prepare(WITHDRAWAL, terms_for(load))
    assert shown(approval)["GAMA · Variation margin"] == "-2,250,000.00 ₸ → 0.00 ₸"
    assert shown(approval)["ALFA · Position in F_USDKZT2506"] == "2 → 0"
    assert waits_for() == ["withdrawal_pending", "in_doubt"]
    with pytest.raises(Forbidden):
        services.approve(approval, clerk())
    market.trade("BETA", "GAMA", 1, "500")
    with pytest.raises(Conflict):
        prepare(WITHDRAWAL, terms_for(load))
    services.approve(approval, clerk("second"))

    assert positions.net_positions(market.alfa) == {}
    assert Trade.objects.filter(state="withdrawn", price=5000).count() == 1
    assert market.alfa.notices.filter(kind="trades_withdrawn").exists()
    assert not bystander.notices.filter(kind="trades_withdrawn").exists()
    market.clock.run_to("2025-04-07 16:00")
    assert waits_for() == ["awaiting_file"]
    assert load_trades("500", "505").stored == 2
    market.clock.run_to("2025-04-07 16:01")
    assert (SeriesResult.objects.get().price, SeriesResult.objects.get().trade_count) == (501, 4)
    assert_verifies()
    with pytest.raises(Refusal, match="already been withdrawn"):
        prepare(WITHDRAWAL, terms_for(load))


def test_what_the_trading_system_cancelled_does_not_come_back(market):
    load = load_trades("500", "501", "502")
    for trade_id, user in (("L0", make_user(None, Role.TRADING_SYSTEM)), ("L1", clerk())):
        with audit.acting_as(user.username):
            intake.cancel_trade(Trade.objects.get(pk=trade_id))
    correct(WITHDRAWAL, terms_for(load))
    again = load_trades("500", "503", "504")
    assert (again.stored, again.known) == (2, 1)
    assert positions.net_positions(market.alfa) == {market.series.code: 2}
    assert_verifies()


def test_what_was_cancelled_over_fix_does_not_come_back(market):
    load = load_trades("500")
    assert take(links.register("FIX.4.4:A->B"), "571=X|487=1|572=L0") == ["ok"]
    correct(WITHDRAWAL, terms_for(load))
    assert (load_trades("500").known, positions.net_positions(market.alfa)) == (1, {})


def test_a_file_of_orders_is_withdrawn_and_the_corrected_one_takes_its_ids(market):
    def load_orders(price):
        rows = [f"O{n},2025-04-07 10:30,ALFA,F_USDKZT2506,buy,1,{bid}" for n, bid in enumerate([price, 499])]
        content = "\n".join(["order_id,time,account,series,side,quantity,price", *rows])
        return load_now("orders", Source(content.encode(), "orders.csv"), clerk())

    load = load_orders(5030)
    intake.cancel_order("O1", clock.now())
    assert shown(correct(WITHDRAWAL, terms_for(load)))["Orders"] == "1"
    assert market.alfa.notices.filter(kind="orders_withdrawn").exists()
    assert (Order.objects.count(), Order.objects.filter(ended_at=None).count()) == (2, 0)
    assert waits_for() == ["awaiting_file"]
    again = load_orders(503)
    assert (again.stored, again.known) == (1, 1)
    market.clock.run_to("2025-04-07 16:00")
    assert SeriesResult.objects.get().price == 503
    assert_verifies()


def test_a_file_of_prices_gives_way_to_the_price_before_it(market):
    intake.supply_price(MONDAY, market.series.code, "theoretical", Decimal(501))
    days.declare_complete(MONDAY)
    content = b"date,series,kind,price\n2025-04-07,F_USDKZT2506,theoretical,5010\n"
    correct(WITHDRAWAL, terms_for(load_now("prices", Source(content, "prices.csv"), clerk())))
    assert (SuppliedPrice.objects.get().price, waits_for()) == (501, ["awaiting_file"])
    days.declare_complete(MONDAY)
    assert waits_for() == []


def test_a_cleared_file_stays(market):
    load = load_trades("500")
    market.clock.run_to("2025-04-07 16:00")
    with pytest.raises(Refusal, match="Reopen it"):
        prepare(WITHDRAWAL, terms_for(load))
