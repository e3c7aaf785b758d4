"""A session clears all of the day's trades, each once, and only doubts that someone has seen."""

import time
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from clearing import intake
from clearing.fix import links
from clearing.fix.models import Link
from clearing.market import days, positions
from clearing.models import Trade
from clearing.rule_settings import HOLD_SESSION
from clearing.session import doubts
from clearing.session.run import run_session
from core import clock, queueing
from core.files.source import Options, Source
from core.loads import services
from tests.fix.test_reports import take
from tests.refusals.support import another_caller, code_of, refused
from tests.support.clock import almaty
from tests.support.factories import make_user
from tests.support.market import make_series, make_trader

MONDAY, SERIES = date(2025, 4, 7), "F_USDKZT2506"
HEADER = "trade_id,time,series,buyer,seller,quantity,price\n"


def test_a_session_waits_for_trades_that_may_be_missing(market):
    with another_caller(days.keep_sessions_off):
        assert refused(run_session, MONDAY) == "still_loading"

    link = links.register("FIX.4.4:CLEARING->EXCHANGE")
    links.note_state(link, Link.State.UP)
    assert refused(run_session, MONDAY) == "fix_link_down"
    assert refused(links.retire, link, "To get the session going") == "link_in_use"
    HOLD_SESSION.change(True, MONDAY)
    assert refused(run_session, MONDAY) == "held"

    days.declare_complete(MONDAY)
    with queueing.suspended():
        services.submit(
            "trades", SimpleUploadedFile("day.csv", HEADER.encode()), make_user(), Options(), preview=False
        )
    assert refused(run_session, MONDAY) == "still_loading"


def test_a_release_covers_only_what_was_shown(market):
    user = make_user()
    market.trade("ALFA", "BETA", 1, "500")
    assert refused(doubts.release, MONDAY, user, doubts.doubts_on(MONDAY).fingerprint, "Seen") == "no_doubt"
    market.trade("ALFA", "BETA", 1, "5000")
    shown = doubts.doubts_on(MONDAY).fingerprint
    market.trade("ALFA", "BETA", 1, "50000")
    assert refused(doubts.release, MONDAY, user, shown, "Seen") == "doubts_changed"
    assert not doubts.doubts_on(MONDAY).is_released()


def test_input_that_could_be_read_in_two_ways_moves_no_position(market):
    rows = {
        f"A,2025-04-07 10:30,{SERIES},ALFA,BETA,1,500,25": "extra_cells",
        f"B,2025-04-07 10:30,{SERIES},ALFA,BETA,,500": "empty_cell",
        f"C,2025-04-31 10:30,{SERIES},ALFA,BETA,1,500": "bad_date",
    }
    load = services.load_now("trades", Source((HEADER + "\n".join(rows)).encode()))
    assert [fault["code"] for fault in load.faults] == list(rows.values())

    assert (
        refused(intake.place_order, "O", clock.now(), "ALFA", SERIES, "both", 1, Decimal(500)) == "bad_side"
    )
    assert refused(intake.cancel_order, "O", clock.now()) == "unknown_order"

    link = links.register("FIX.4.4:CLEARING->EXCHANGE")
    take(link, "571=A")
    intake.cancel_trade(Trade.objects.get())
    assert take(link, "571=B|487=2|572=A|31=502") == ["fix_cancelled"]
    assert positions.net_positions(market.alfa) == {}


def someone_waits():
    with connection.cursor() as cursor:
        for _attempt in range(1000):
            if cursor.execute("SELECT FROM pg_locks WHERE NOT granted").rowcount:
                break
            time.sleep(0.01)


@pytest.mark.django_db(transaction=True)
def test_a_trade_that_two_calls_bring_at_once_counts_once(exchange_clock):
    known, new = (
        intake.TradeRow(1, name, almaty("2025-04-07 11:00"), SERIES, "ALFA", "BETA", 1, Decimal(500))
        for name in ("T1", "T2")
    )
    exchange_clock.set("2025-04-07 11:00")
    with queueing.suspended():
        make_series()
        alfa, _beta = make_trader("ALFA"), make_trader("BETA")
        intake.report_trades([known])
        with another_caller(lambda: intake.report_trades([new]), until=someone_waits):
            assert code_of(intake.report_trades, [known, new]) == "reported_meanwhile"
        assert intake.report_trades([known, new]).known == 2
    assert positions.net_positions(alfa) == {SERIES: 2}
