from django.urls import reverse

from clearing.limits.models import Shift
from core.roles import Role
from tests.limits.conftest import SERIES
from tests.support.approving import approve_waiting
from tests.support.factories import make_decision, make_user

SERIES_PAGE = f"/market/series/{SERIES}/"


def test_the_public_sees_a_countdown_and_then_the_shift_but_no_member(floor, client):
    floor.trade(10)
    floor.bid("510")
    floor.run_to("10:05")
    assert "it may shift at 7 Apr 2025, 10:15" in client.get(SERIES_PAGE).text

    floor.run_to("10:16")

    for address in ("/public/", "/market/", "/market/shifts/", SERIES_PAGE):
        text = client.get(address).text
        assert "515.00" in text and "25,000.00" in text
        assert "BETA" not in text and "may shift" not in text
    assert client.get("/market/series/NONE/").status_code == 404


def test_the_chart_has_each_days_limits_after_shifts(floor, client):
    floor.trade(10, "503")
    floor.shift()
    floor.run_to("16:00")

    text = client.get(SERIES_PAGE).text

    assert "490.00 – 515.00" in text and "493.00 – 513.00" in text


def test_a_member_sees_its_room_and_tries_an_order(floor, client):
    floor.trade(10)
    floor.shift()
    client.force_login(make_user(floor.alfa))

    for address in ("/", "/room/"):
        text = client.get(address).text
        assert "750,000.00" in text and "7,654,321" not in text
    order = {"series": SERIES, "side": "buy", "price": "515,00"}
    assert "would pass" in client.post("/room/try/", {**order, "quantity": 30}, follow=True).text
    assert "exceeded by 25,000.00" in client.post("/room/try/", {**order, "quantity": 31}).text


def test_risk_staff_change_a_limit_and_others_only_look(floor, client):
    address = reverse("admin:limits_limitdecision_decide")
    entries = {"series": floor.series.pk, "decision": make_decision().pk, "valid_from": "2025-04-07"}
    client.force_login(make_user(None, Role.RISK))

    assert client.post(address, {**entries, "price_limit": "12,5"}, follow=True).status_code == 200
    assert floor.refusal(price="512.50")
    approve_waiting()

    assert floor.refusal(price="512.50") is None
    client.force_login(make_user(None, Role.AUDITOR))
    assert client.post(address, {**entries, "price_limit": "20"}).status_code == 403
    for page in (
        reverse("admin:trading_parameters"),
        reverse("admin:trading_parameters") + "?file=series.csv",
        reverse("admin:limits_shift_changelist"),
        reverse("admin:limits_shift_change", args=[Shift.objects.get().pk]),
    ):
        assert "512.50" in client.get(page).text
