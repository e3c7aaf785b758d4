from datetime import date
from decimal import Decimal

import pytest

from clearing import intake
from clearing.limits import decisions
from clearing.market import days
from clearing.models import Release, SeriesResult, Submission, Trade
from clearing.rule_settings import RELEASE_STAFF_INPUTS
from clearing.session import doubts
from clearing.session.run import run_session
from core import audit, clock, stage, texts, timetable
from core.files.source import Source
from core.loads.services import load_now
from core.refusals import Conflict, Forbidden
from core.roles import Role
from core.timetable import Wait
from members.access import people
from tests.pages.conftest import signed_in, words
from tests.support.factories import api_client, make_decision, make_user
from tests.support.market import make_series

MONDAY = date(2025, 4, 7)
API = "/api/v1/staff/sessions/2025-04-07"
HEADER = "trade_id,time,series,buyer,seller,quantity,price\n"


def is_cleared_at_the_close(market):
    market.clock.set("2025-04-07 15:31")
    timetable.run_due()
    return days.is_cleared(MONDAY)


def release(user):
    return doubts.release(MONDAY, user, doubts.doubts_on(MONDAY).fingerprint, "By telephone").is_released()


def load(user, *prices):
    rows = [f"L{n},2025-04-07 10:30,F_USDKZT2506,ALFA,BETA,1,{price}\n" for n, price in enumerate(prices)]
    return load_now("trades", Source("".join([HEADER, *rows]).encode(), "day.csv"), user)


def test_a_slipped_point_waits_for_a_second_person_who_sees_who_would_pay(market):
    sender, second = make_user(username="sender"), make_user(None, Role.RISK)
    market.trade("BETA", "ALFA", 5, "500")
    body = {"time": "2025-04-07T10:30", "series": market.series.code, "buyer": "ALFA", "seller": "BETA"}
    api_client(sender).post("/api/v1/feed/trades/", body | {"trade_id": "X", "quantity": 5, "price": "5000"})
    assert not is_cleared_at_the_close(market)
    assert "is in doubt" in words(signed_in(second).get("/admin/"))

    seen = api_client(second).get(f"{API}/doubt/").json()
    assert {row["member"]: row["variation_margin"] for row in seen["members"]}["ALFA"] == "-22500000.00"
    assert [each["sender"] for each in seen["doubt"]["submissions"]] == ["sender"]
    assert [text.split()[0] for text in seen["doubt"]["doubts"]] == ["Settlement", "Trade"]
    asked = {"fingerprint": seen["doubt"]["fingerprint"], "reason": "By telephone"}
    assert api_client(sender).post(f"{API}/release/", asked).json()["code"] == "four_eyes"
    assert api_client(sender).post(f"{API}/run/").status_code == 202
    assert not is_cleared_at_the_close(market)

    page = "/admin/session/2025-04-07/doubt/"
    assert "22,500,000.00" in words(signed_in(second).get(page))
    assert signed_in(second).post(page, asked | {"fingerprint": "stale"}).url == page
    assert signed_in(second).post(page, asked).status_code == 302
    assert is_cleared_at_the_close(market)
    assert Release.objects.get().released_by == second


def test_cancelling_the_doubtful_trade_lets_the_session_run(market):
    market.trade("ALFA", "BETA", 1, "510.01")
    assert not is_cleared_at_the_close(market)
    intake.cancel_trade(Trade.objects.get())
    market.trade("ALFA", "BETA", 1, "510")
    assert is_cleared_at_the_close(market)


def test_on_a_running_clock_the_service_itself_waits(market, monkeypatch):
    market.trade("ALFA", "BETA", 1, "5000")
    monkeypatch.setattr(clock, "is_frozen", lambda: False)
    with pytest.raises(Wait, match="in doubt"):
        run_session(MONDAY)


def test_a_program_that_plays_time_cannot_release_what_a_user_sent(market):
    load(make_user(), "5000")
    with pytest.raises(Wait, match="in doubt"):
        run_session(MONDAY)
    market.clock.run_to("2025-04-07 16:00")
    assert not days.is_cleared(MONDAY)


def test_whoever_made_the_trading_systems_token_is_no_second_person_to_it(market):
    administrator, feed = make_user(is_superuser=True), make_user(None, Role.TRADING_SYSTEM)
    people.issue_program_token(administrator, feed, "Mine", may_write=True, days=1)
    load(feed, "5000")
    assert [release(administrator), release(make_user())] == [False, True]


def test_a_release_covers_only_what_was_seen(market):
    user = make_user()
    market.trade("ALFA", "BETA", 100, "500")
    market.trade("ALFA", "BETA", 1, "511")
    seen = doubts.doubts_on(MONDAY).fingerprint
    assert release(user)
    market.trade("ALFA", "BETA", 1, "501")
    assert doubts.reasons_to_wait(MONDAY) == []
    market.trade("ALFA", "BETA", 1, "512")
    assert [reason.code for reason in doubts.reasons_to_wait(MONDAY)] == ["in_doubt"]
    with pytest.raises(Conflict):
        doubts.release(MONDAY, user, seen, "Again")


def test_a_final_price_warns_in_its_form_and_holds_the_session(market):
    ending, user = make_series("ENDING", execution_date=MONDAY), make_user()
    entries = {"day": MONDAY, "series": ending.pk, "kind": "final", "price": "5000"}
    client, page = signed_in(user), "/admin/clearing/suppliedprice/do/supply/"
    warned = client.post(page, entries)
    assert "5,000.00 is outside the limits, 490.00 to 510.00" in words(warned)
    client.post(page, entries | {"_reviewed": warned.context["reviewed"]})
    assert not is_cleared_at_the_close(market)
    with pytest.raises(Forbidden):
        release(user)
    assert client.post(page, entries | {"price": "500"}).status_code == 302
    assert is_cleared_at_the_close(market)


def test_a_load_warns_and_names_its_sender(market):
    user = make_user(username="loader")
    loaded = load(user, "500", "50.00")
    assert "Trade L1" in texts.show(loaded.warnings[1])
    assert "50.00 is outside the limits" in words(signed_in(user).get(loaded.get_absolute_url()))
    submission = Trade.objects.get(pk="L0").submission
    assert (submission.sender, submission.source, submission.load, submission.count) == (
        "loader",
        "staff",
        loaded,
        2,
    )
    assert load(user, "500", "50.00").warnings == []
    assert Submission.objects.count() == 1
    prices = b"date,series,kind,price\n2025-04-07,F_USDKZT2506,theoretical,4990\n"
    assert "4,990.00 is outside" in texts.show(load_now("prices", Source(prices, "p.csv"), user).warnings[0])


def test_a_file_from_the_command_line_may_be_anyones_so_it_takes_two(market):
    load(None, "5000")
    first = make_user()
    assert [release(first), release(first), release(make_user())] == [False, False, True]


def test_an_administrator_releases_their_own_input_while_setting_up(market):
    stage.begin_set_up()
    load(administrator := make_user(is_superuser=True), "5000")
    assert release(administrator)


def test_with_the_setting_all_that_staff_send_needs_release(market):
    RELEASE_STAFF_INPUTS.change(True, MONDAY)
    clerk, feed = make_user(username="clerk"), make_user(None, Role.TRADING_SYSTEM)
    with audit.acting_as(feed.username):
        market.trade("ALFA", "BETA", 1, "500")
    assert not doubts.doubts_on(MONDAY)
    with audit.acting_as("clerk"):
        trade = intake.cancel_trade(Trade.objects.get())
        intake.place_order("O", clock.now(), "ALFA", market.series.code, "buy", 1, Decimal(505))
    assert (trade.submission.source, trade.ended_by.sender) == ("trading_system", "clerk")
    listed = api_client(clerk).get(f"{API}/staff-inputs/").json()["results"]
    assert [each["kind"] for each in listed] == ["cancellation", "orders"]
    assert "Inputs sent by staff: 2" in words(signed_in(clerk).get("/admin/session/"))
    assert not is_cleared_at_the_close(market)
    assert release(make_user())
    assert is_cleared_at_the_close(market)


def test_a_trade_is_judged_by_the_limits_of_its_own_time(market):
    market.trade("ALFA", "BETA", 1, "514")
    market.clock.run_to("2025-04-07 12:00")
    decisions.change_limits(market.series, make_decision(), price_limit=Decimal(20))
    market.trade("ALFA", "BETA", 1, "514")
    assert list(doubts.doubts_on(MONDAY).trades.furthest) == ["T1"]
    market.clock.run_to("2025-04-07 16:00")
    result = SeriesResult.objects.get()
    assert (result.trade_count, result.trades_outside_limits) == (2, 1)
