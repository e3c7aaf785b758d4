from django.urls import reverse

from clearing.makers.models import Appointment, DailyReport, MarketState, VolatilityApplication
from core.roles import Role
from members.models import Invoice
from tests.support.factories import api_client, make_decision, make_user

WHY = "The best bid is for 60 contracts, under 100."


def test_the_report_says_when_and_why_to_the_maker_and_staff_only(pit, client):
    pit.a_day_with_a_gap()
    report = DailyReport.objects.get()
    own, rival, staff = make_user(pit.alfa), make_user(pit.beta), make_user()
    api = f"/api/v1/maker-reports/{report.pk}/"

    staff_page = reverse("admin:makers_dailyreport_change", args=[report.pk])
    for user, address in ((own, report.get_absolute_url()), (staff, staff_page)):
        client.force_login(user)
        text = client.get(address).text
        assert all(words in text for words in (WHY, "12:00:00", "12:33:00", "90.00"))
        assert api_client(user).get(api).json()["gaps"] == [
            {
                "start": "2025-04-29T12:00:00+05:00",
                "end": "2025-04-29T12:33:00+05:00",
                "faults": [{"code": "small_bid", "text": WHY}],
            }
        ]
    assert len(api_client(own).get("/api/v1/maker-reports/?day=2025-04-29").json()["results"]) == 1
    assert api_client(own).get("/api/v1/maker-reports/?series=%00").status_code == 400

    client.force_login(rival)
    assert client.get(report.get_absolute_url()).status_code == 404
    assert api_client(rival).get(api).status_code == 404
    for route in ("maker-reports", "maker-reports/running", "market-makers", "futures-fees"):
        assert "ALFA" in api_client(own).get(f"/api/v1/{route}/").text
        assert "ALFA" not in api_client(rival).get(f"/api/v1/{route}/").text


def test_a_maker_follows_the_day_as_it_goes(pit, client):
    pit.run_to("10:30")
    pit.quote()
    pit.run_to("12:00")
    client.force_login(make_user(pit.alfa))

    text = client.get("/market-making/").text

    assert "75.00" in text and "No bid. No offer." in text and "0.5 tenge" in text


def test_from_application_to_publication(pit, client):
    pit.a_day_with_a_gap()
    client.force_login(make_user(pit.alfa))
    assert "Not met" in client.get("/market-making/apply/").text
    sent = client.post("/market-making/apply/", {"series": pit.series.pk, "reason": "<b>Moves"}, follow=True)
    assert "Before the Board" in sent.text and "<b>Moves" not in sent.text
    grant = reverse("admin:makers_volatilityapplication_grant", args=[VolatilityApplication.objects.get().pk])
    decided = {"decision": make_decision().pk, "valid_from": "2025-04-30"}

    client.force_login(make_user(None, Role.AUDITOR))
    assert client.post(grant, decided).status_code == 403
    client.force_login(make_user(None, Role.RISK))
    assert "more than 50% of the limit in 5 trading days" in client.get(grant).text
    assert client.post(grant, decided, follow=True).status_code == 200

    assert VolatilityApplication.objects.get().state == "granted"
    client.logout()
    for address in ("/market-states/", "/public/", MarketState.objects.get().announcement.get_absolute_url()):
        text = client.get(address).text
        assert "olatile" in text and pit.series.code in text and "ALFA" not in text
    system = api_client(make_user(None, Role.TRADING_SYSTEM))
    assert system.get("/api/v1/market-states/").json() == [{"series": pit.series.code, "market": "volatile"}]
    assert system.get("/api/v1/market-states/history/").json()["results"][0]["valid_from"] == "2025-04-30"


def test_applying_by_api(pit):
    address, body = "/api/v1/volatility-applications/", {"series": pit.series.code}
    own, rival = api_client(make_user(pit.alfa)), api_client(make_user(pit.beta))
    assert rival.post(address, body).json()["code"] == "not_a_maker"
    assert api_client(make_user(pit.alfa, Role.VIEWER)).post(address, body).status_code == 403
    for code, status in (("NONE", 422), ("\0", 400)):
        assert own.post(address, {"series": code}, format="json").status_code == status

    made = own.post(address, body).json()

    assert [test["met"] for test in made["tests"]] == [False] * 3
    assert own.post(address, body).json()["id"] == made["id"]
    assert rival.post(f"{address}{made['id']}/withdraw/").status_code == 404
    assert own.post(f"{address}{made['id']}/withdraw/").json()["state"] == "withdrawn"


def test_staff_appoint_a_maker_and_invoice_early(pit, client):
    pit.a_day_with_a_gap()
    client.force_login(make_user(None, Role.MEMBERSHIP, Role.CLEARING))
    terms = {"member": pit.beta.pk, "series": pit.series.pk, "decision": make_decision().pk}

    client.post(
        reverse("admin:makers_appointment_appoint"), {**terms, "starts_on": "2025-04-30"}, follow=True
    )
    assert "400.00" in client.get(reverse("admin:makers_fees")).text
    client.post(reverse("admin:makers_invoice", args=[pit.beta.pk]))

    assert Appointment.objects.filter(member=pit.beta).exists()
    assert Invoice.objects.get(member=pit.beta).amount == 400
    client.force_login(make_user(pit.alfa))
    assert "200.00" in client.get("/fees/").text
