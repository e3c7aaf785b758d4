"""`kase-portal fix` as a real process, against jspurefix."""

from contextlib import ExitStack, closing
from decimal import Decimal

import pytest
from django.db import connection
from django.db.models import Sum

from benchmarks import fix_service
from clearing.fix import links
from clearing.fix.models import Arrival, Link, Report
from clearing.models import DayFlow, Trade
from core import clock
from core.models import Alert
from tests.runtime.test_start import lay_down_older_data
from tests.support.clock import almaty
from tests.support.market import make_series, make_trader
from tests.support.processes import *  # noqa: F403
from tests.support.processes import KASE_PORTAL, Portal, Role, environment, eventually, skip_outside_ci

SERIES, NOON = "F_USDKZT2506", almaty("2025-04-07 12:00")


def report(report_id, buyer="ALFA", quantity=1, price="501.07", **more):
    return fix_service.report(report_id, NOON, SERIES, buyer, "BETA", quantity, price) | more


def in_1251(text):
    return text.encode("cp1251").decode("latin-1")


def state():
    link = Link.objects.first()
    return link and link.real_state


@pytest.fixture(autouse=True, scope="module")
def engines():
    if missing := fix_service.what_is_missing():
        skip_outside_ci(missing)


@pytest.fixture
def connect(site):
    def connect(*options, **settings):
        service = stack.enter_context(fix_service.running(*options))
        file = fix_service.write_settings(site.folder, service.port, **settings)
        gateway = Role([*KASE_PORTAL, "fix", str(file)], site.env, site.folder, lambda _: service.logons)
        stack.callback(gateway.kill)
        return service, gateway.start()

    with site.database(), ExitStack() as stack:
        site.set_time("2025-04-07 12:30")
        make_series(SERIES)
        make_trader("ALFA", clients=["C1"]), make_trader("BETA")
        yield connect


def test_5000_reports_are_stored_once_though_the_gateway_is_killed_in_the_middle(site, connect):
    service, gateway = connect()
    reports = [report(f"T{number}", quantity=number % 9 + 1) for number in range(5000)]
    acks = service.received["AR"]
    service.send(*reports[:2500])
    eventually(lambda: len(acks) == 2500, "the first half")
    # It is killed with reports half stored, and more unread in its socket.
    with site.holding("clearing_dayflow") as stopped:
        service.send(*reports[2500:2600])
        assert "clearing_trade" in stopped()
        service.send(*reports[2600:], report("BAD", buyer="NOBODY"))
        assert len(acks) == Trade.objects.count() == 2500
        eventually(lambda: service.sent >= 5001, "the service to send the rest")
        gateway.kill()
    gateway.start()
    eventually(lambda: len({ack[571] for ack in acks}) == 5001 and state() == "up", "the resend")

    assert service.received["2"]
    assert Report.objects.filter(accepted=True, message__contains="|43=Y|").count() >= 2400
    assert sorted(Trade.objects.values_list("pk", "quantity", "price")) == sorted(
        (each["TradeReportID"], int(each["LastQty"]), Decimal("501.07")) for each in reports
    )
    assert DayFlow.objects.aggregate(all=Sum("buy_trades"))["all"] == 5000
    assert {ack[571] for ack in acks if ack[939] != "0"} == {"BAD"}

    answered = len(acks)
    service.send(*reports[:50])
    eventually(lambda: len(acks) == answered + 50 and not Arrival.objects.exists(), "the repeats")
    assert (Trade.objects.count(), Report.objects.count(), service.rejected) == (5000, 5001, [])


def test_a_day_on_one_link(site, connect):
    service, gateway = connect(Username="clearing", Password="only-for-tests")
    acks = service.received["AR"]
    assert service.received["A"][0][554] == "only-for-tests"
    assert "already running" in site.command("fix", site.folder / "fix.cfg", check=False).stderr

    service.send(
        report(in_1251("Сделка-1"), buyer="ALFA/C1"),
        report("T2", buyer=in_1251("Ёж")),
        report("T3", price="501.0700000000000000001"),
        report("T4"),
        report("T5", price="502", TradeReportTransType=2, TradeReportRefID="T4"),
        report("T6", TradeReportTransType=1, TradeReportRefID=in_1251("Сделка-1")),
        report("T7", price="five"),
    )
    service.send(
        {
            "Currency": "KZT",
            "SecurityStatusReqID": "1",
            "Instrument": {"Symbol": SERIES},
            "SubscriptionRequestType": "0",
        },
        kind="e",
    )
    eventually(lambda: len(acks) == 6 and service.received["j"], "the answers")
    assert [(ack[571], ack[150], ack[939], ack.get(751)) for ack in acks] == [
        (in_1251("Сделка-1"), "F", "0", None),
        ("T2", "8", "1", "1"),
        ("T3", "8", "1", "99"),
        ("T4", "F", "0", None),
        ("T5", "G", "0", None),
        ("T6", "H", "0", None),
    ]
    assert "is not a multiple of the tick" in acks[2][58]
    assert service.received["3"][0][371] == "31"
    assert dict(Trade.objects.values_list("pk", "state")) == {
        "Сделка-1": "cancelled",
        "T4": "cancelled",
        "T5": "reported",
    }
    alerts = {key.rpartition(":")[2] for key in Alert.objects.values_list("key", flat=True)}
    assert alerts == {"unknown_account", "off_tick", "malformed"}

    site.postgres.kill()
    service.send(report("T8"))
    eventually(lambda: "waiting for the database" in gateway.output, "the gateway to notice")
    assert len(acks) == 6
    site.postgres.start()
    connection.close()
    eventually(lambda: len(acks) == 7, "the answer")
    assert Trade.objects.filter(pk="T8").exists()

    assert links.holds(clock.today())
    site.set_time("2025-04-07 15:30")
    eventually(lambda: not links.holds(clock.today()), "the link to be heard after the close")
    assert gateway.stop() == 0
    assert (state(), len(service.received["5"]), service.rejected) == ("down", 1, [])
    assert not links.holds(clock.today())


def test_a_service_that_will_not_send_trades_counts_as_down(site, connect):
    site.set_time("2025-04-07 15:31")
    connect("--refuse-requests")
    eventually(lambda: "Not authorised" in str(Link.objects.get().cause), "the refusal")
    assert state() == "down"
    assert links.holds(clock.today())


def test_start_checks_the_settings_and_brings_a_killed_gateway_back(tmp_path, django_db_blocker):
    portal = Portal(tmp_path, env=environment(KASE_FIX_SETTINGS=str(tmp_path / "fix.cfg")))
    refused = portal.run("start", "--port=0", env=portal.env, check=False)
    assert "KASE_FIX_SETTINGS: Cannot read" in refused.stderr
    lay_down_older_data(portal.data, django_db_blocker)
    with fix_service.running() as service, closing(portal):
        fix_service.write_settings(tmp_path, service.port)
        portal.start()
        eventually(lambda: service.received["AD"], "the gateway to log on")
        portal.child("fix").kill()
        eventually(lambda: len(service.received["AD"]) == 2, "the gateway to come back")
        assert portal.stop() == 0
        eventually(lambda: service.received["5"], "the logout")
