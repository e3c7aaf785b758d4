from datetime import date, time

import pytest

from core import calendar
from core.models import AuditEvent, DayOverride, Decision
from core.roles import Role
from core.rule_settings import END_OF_DAY
from tests.support.approving import approve_waiting
from tests.support.factories import make_decision, make_user


@pytest.fixture(autouse=True)
def clearing_staff(db, client, exchange_clock):
    client.force_login(make_user(None, Role.CLEARING))


def test_staff_make_a_coming_day_a_day_off(client):
    client.post("/admin/core/dayoverride/add/", {"day": "2025-04-09", "reason": "Mourning"})
    approve_waiting()
    assert not calendar.is_working_day(date(2025, 4, 9))
    html = client.get("/admin/calendar/").text
    assert "Mourning" in html and html.count("Day off") == 9
    event = AuditEvent.objects.get(action="override")
    assert "Mourning" in client.get(f"/admin/core/auditevent/{event.pk}/change/").text


def test_past_days_stay_as_they_were(client):
    assert (
        "has passed" in client.post("/admin/core/dayoverride/add/", {"day": "2025-04-04", "reason": "x"}).text
    )
    old = DayOverride.objects.create(day=date(2025, 4, 3), is_working=False, reason="Old")
    url = f"/admin/core/dayoverride/{old.pk}"
    assert client.post(f"{url}/change/", {"day": "2025-05-05", "reason": "x"}).status_code == 403
    assert client.post(f"{url}/delete/", {"post": "yes"}).status_code == 403


@pytest.mark.parametrize("month", ["soon", "2025-13", "9999-12"])
def test_a_month_off_the_calendar_is_not_found(client, month):
    assert client.get("/admin/calendar/", {"month": month}).status_code == 404


def test_a_setting_shows_todays_value_and_the_coming_one(client):
    END_OF_DAY.change(time(17, 30), date(2025, 4, 10), "Minute 12")
    listed = client.get("/admin/settings/", {"q": "deadlines given in days"}).text
    assert "18:00" in listed and "10 Apr 2025" in listed and "17:30" not in listed
    page = client.get("/admin/settings/day.end/").text
    assert "17:30" in page and "Minute 12" in page


def test_a_decision_keeps_its_body(client):
    entries = {"body": "council", "minute_number": "7a", "subject": "Corrected"}
    client.post(f"/admin/core/decision/{make_decision().pk}/change/", entries)
    assert Decision.objects.values_list("body", "subject").get() == ("board", "Corrected")


def test_the_audit_trail_takes_no_entries_even_from_a_superuser(client):
    client.force_login(make_user(is_superuser=True))
    assert client.get("/admin/core/auditevent/add/").status_code == 403
