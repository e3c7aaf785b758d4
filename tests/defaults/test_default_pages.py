"""Pages and API, for members, staff and the trading system."""

from decimal import Decimal

from django.urls import reverse

from clearing.defaults import orders
from clearing.defaults.models import EarlyEnd, ExchangePenalty, ReserveContribution, TradingHalt
from core import clock
from core.models import Decision
from core.roles import Role
from members import invoices
from members.approvals import services as approvals
from members.models import Invoice
from tests.support.approving import approve_waiting
from tests.support.factories import api_client, make_decision, make_user
from tests.support.queries import statements

LISTS = ["defaults", "guarantee-calls", "guarantee-draws", "claim-changes", "transferred-positions"]


def act(client, name, *args, **entries):
    """Sends a staff form, confirming its review if it has one."""
    url = reverse(f"admin:defaults_{name}", args=args)
    assert client.get(url).status_code == 200
    response = client.post(url, entries)
    if response.status_code == 200 and "reviewed" in response.context:
        response = client.post(url, {**entries, "_reviewed": response.context["reviewed"]})
    return response


def test_each_member_sees_its_own_part_alone(shock, exchange_clock, client):
    exchange_clock.run_to("2025-04-15 09:30")
    shock.pay(1_500_000)
    alfa, zeta, case = make_user(shock.alfa), make_user(shock.zeta), shock.case()

    client.force_login(alfa)
    page = client.get("/defaults/").text
    assert all(figure in page for figure in ("6,000,000.00", "1,750,000.00", "250,000.00"))
    assert "ZETA" not in page
    assert "Refill your contribution" in client.get("/").text
    assert client.get(case.get_absolute_url()).status_code == 404
    answers = {name: api_client(alfa).get(f"/api/v1/{name}/") for name in LISTS}
    assert [len(answer.json()["results"]) for answer in answers.values()] == [0, 1, 1, 2, 1]
    assert answers["guarantee-calls"].json()["results"][0]["remaining"] == "1750000.00"
    assert not any(code in answer.text for answer in answers.values() for code in ("ZETA", "BETA"))
    assert api_client(alfa).get(f"/api/v1/defaults/{case.pk}/").status_code == 404

    client.force_login(zeta)
    page = client.get(case.get_absolute_url()).text
    assert "Who covered the debt" in page
    assert "ALFA" not in page
    assert api_client(zeta).get(f"/api/v1/defaults/{case.pk}/").json()["owed"] == {
        "reserve": "0.00",
        "members": "3500000.00",
        "own": "2000000.00",
        "debt": "1000000.00",
        "total": "6500000.00",
    }


def test_the_staffs_page_follows_the_default_to_expulsion(shock, exchange_clock, client):
    staff, defaulter = make_user(), make_user(shock.zeta)
    for moment, words in [
        ("08 10:30", "Lacking to pass"),
        ("08 12:30", "Forced transfer"),
        ("08 16:00", "The waterfall"),
        ("09 09:30", "Who covered the debt"),
    ]:
        exchange_clock.run_to(f"2025-04-{moment}")
        client.force_login(staff)
        assert words in client.get(reverse("admin:defaults_default_change", args=[shock.case().pk])).text
        client.force_login(defaulter)
        with statements() as made:
            assert client.get("/api/v1/overview/").json()["restrictions"]
        assert len(made) <= 25

    client.force_login(staff)
    case = shock.case()
    page = client.get(reverse("admin:defaults_default_change", args=[case.pk])).text
    assert "Reinstatement waits" in page
    assert reverse("admin:defaults_default_reinstate", args=[case.pk]) not in page
    assert "still to be repaid" in act(client, "default_reinstate", case.pk, decision=make_decision().pk).text
    act(client, "default_invoice_penalty", case.pk)
    assert sum(invoice.amount for invoice in invoices.unpaid()) == 8000
    act(client, "default_expel", case.pk, decision=make_decision(Decision.Body.COUNCIL).pk, from_repo="on")
    assert shock.status() == "expelled"
    for name in ("default", "liquidationorder", "guaranteecall"):
        assert client.get(reverse(f"admin:defaults_{name}_changelist")).status_code == 200


def test_staff_prepare_an_undoing_from_the_defaults_page(shock, exchange_clock, client):
    exchange_clock.run_to("2025-04-08 10:30")
    shock.pay(10_000_000, arrived="2025-04-08 09:00")
    client.force_login(make_user())
    assert "insolvent by mistake" in client.get("/admin/").text

    act(client, "default_undo", shock.case().pk, reason="The statement came late")

    assert (approvals.pending().count(), shock.status()) == (1, "insolvent")


def test_the_trading_system_reads_liquidation_orders_and_staff_split_them(shock, exchange_clock, client):
    exchange_clock.run_to("2025-04-08 13:00")
    system, staff = api_client(make_user(None, Role.TRADING_SYSTEM)), make_user()
    (order,) = system.get("/api/v1/liquidation-orders/").json()
    assert (order["account"], order["side"], order["remaining"], order["price"]) == (
        "ZETA",
        "buy",
        100,
        "500.00",
    )
    assert system.get("/api/v1/blocked-members/").json() == [
        {"code": "ZETA", "status": "liquidating", "suspended": False}
    ]
    assert api_client(make_user(shock.alfa)).get("/api/v1/liquidation-orders/").status_code == 403

    url = f"/api/v1/liquidation-orders/{order['id']}/split/"
    parts = [{"quantity": 30, "price": "505"}, {"quantity": 70, "price": "505"}]
    assert system.post(url, {"parts": parts}, format="json").status_code == 403
    assert api_client(staff).post(url, {"parts": parts[:1]}, format="json").status_code == 422
    assert api_client(staff).post(url, {"parts": parts}, format="json").status_code == 200
    ranked = system.get("/api/v1/liquidation-orders/").json()
    assert [(row["priority"], row["remaining"]) for row in ranked] == [(1, 70), (2, 30)]

    client.force_login(staff)
    assert (
        "both a quantity"
        in act(
            client, "liquidationorder_split", ranked[1]["id"], quantity_1=30, price_1="506", quantity_2=1
        ).text
    )
    act(client, "liquidationorder_split", ranked[1]["id"], quantity_1=30, price_1="506,5")
    assert [(row.remaining, row.price) for row in orders.offered()] == [(30, Decimal("506.5")), (70, 505)]


def test_staff_carry_out_the_boards_and_the_councils_decisions(shock, exchange_clock, client):
    fees = invoices.issue(
        "f", shock.beta, Invoice.Kind.FUTURES_FEES, "Fees", [invoices.Line("Fees", Decimal(90))], clock.now()
    )
    invoices.pay(fees, Decimal(60), "part")
    exchange_clock.set("2025-04-07 16:05")
    board, council = make_decision().pk, make_decision(Decision.Body.COUNCIL).pk
    client.force_login(make_user())

    act(client, "tradinghalt_suspend", decision=board, reason="<b>A threat</b>")
    assert "&lt;b&gt;A threat" in client.get("/admin/").text
    assert api_client(make_user(shock.alfa)).get("/api/v1/trading-suspensions/").json()[0]["series"] is None
    act(client, "earlyend_end", decision=council, series=shock.series.pk, day="2025-04-09")
    act(client, "reservecontribution_contribute", decision=council, amount="1 000")
    assert "BETA" in client.get(reverse("admin:defaults_overdue")).text
    act(client, "suspend", shock.beta.pk, decision=board, starts_on="2025-04-08")
    assert not any(
        rows.exists() for rows in (EarlyEnd.objects, ReserveContribution.objects, shock.beta.suspensions)
    )
    approve_waiting()
    assert shock.beta.suspensions.count() == 1
    claim = {
        "member": shock.alfa.pk,
        "series": shock.series.pk,
        "breach_on": "2025-04-07",
        "claimed": "80",
        "fees": "50",
    }
    act(client, "exchangepenalty_prepare", reason="A late payout", **claim)
    approvals.approve(approvals.pending().get(), make_user())
    assert ExchangePenalty.objects.get().amount == 50
    for model in (TradingHalt, EarlyEnd, ReserveContribution, ExchangePenalty):
        name = f"admin:defaults_{model._meta.model_name}"
        assert client.get(reverse(f"{name}_changelist")).status_code == 200
        assert client.get(reverse(f"{name}_change", args=[model.objects.get().pk])).status_code == 200

    client.force_login(make_user(None, Role.AUDITOR))
    assert (
        client.post(
            reverse("admin:defaults_tradinghalt_suspend"), {"decision": board, "reason": "x"}
        ).status_code
        == 403
    )
