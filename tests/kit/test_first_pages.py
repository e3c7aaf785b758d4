from decimal import Decimal

import pytest
from django.conf import settings
from django.template.loader import render_to_string
from django.test import Client

from core import alerts
from core.models import Alert
from core.roles import Role
from core.web.navigation import member_menu, sign_in_url, staff_menu
from core.web.panels import Duty, Need, member_duties, needs_a_person
from tests.support.clock import almaty
from tests.support.factories import make_member, make_user

pytestmark = pytest.mark.django_db


def test_each_visitor_is_sent_to_their_own_first_page(client):
    assert client.get("/").url == sign_in_url()
    assert client.get("/public/").status_code == 200
    client.force_login(make_user(None, Role.AUDITOR))
    assert client.get("/").url == "/admin/"
    outsider = make_user(None, Role.CONFIRMER)
    client.force_login(outsider)
    assert client.get("/").url == member_menu.entries_for(outsider)[0].url
    assert client.get("/admin/", follow=True).status_code == 403


def test_duties_come_by_deadline(client, monkeypatch, exchange_clock):
    duties = [
        Duty("Whenever"),
        Duty("Tomorrow", Decimal(5), almaty("2025-04-08 11:00")),
        Duty("Missed", due=almaty("2025-04-04 11:00")),
    ]
    monkeypatch.setattr(member_duties, "_functions", [lambda member: duties])
    client.force_login(make_user(make_member()))
    html = client.get("/").text
    assert html.index("Missed") < html.index("Tomorrow") < html.index("Whenever")
    assert "Overdue since 4 Apr 2025, 11:00" in html and "By 8 Apr 2025, 11:00" in html


def test_staff_see_what_needs_them_and_clear_an_alert(client, monkeypatch):
    monkeypatch.setattr(
        needs_a_person, "_functions", [lambda request: [Need("Two wait", 2), Need("None wait", 0)]]
    )
    clear = f"/admin/core/alert/{alerts.raise_alert('disk', 'The disk is full').pk}/do/clear/"
    client.force_login(make_user(None, Role.AUDITOR))
    html = client.get("/admin/").text
    assert "The disk is full" in html and "Two wait" in html and "None wait" not in html
    assert client.post(clear).status_code == 403
    client.force_login(make_user(None, Role.RISK))
    assert "The disk is full" not in client.post(clear, follow=True).text
    assert Alert.objects.get().cleared_at


def test_the_language_is_kept_on_the_user_and_in_the_cookie(client):
    user = make_user(make_member())
    client.force_login(user)
    response = client.post("/language/", {"language": "kk", "next": "/public/"})
    assert (response.url, response.cookies[settings.LANGUAGE_COOKIE_NAME].value) == ("/public/", "kk")
    other_browser = Client(headers={"accept-language": "ru"})
    other_browser.force_login(user)
    assert '<html lang="kk">' in other_browser.get("/").text


def test_every_entry_of_both_menus_opens(client):
    everything = make_user(make_member(), Role.OPERATOR, Role.MEMBER_ADMIN)
    for menu, user in ((member_menu, everything), (staff_menu, make_user(is_superuser=True))):
        client.force_login(user)
        answers = {
            entry.url: client.get(entry.url, follow=True).status_code for entry in menu.entries_for(user)
        }
        assert answers == dict.fromkeys(answers, 200)


def test_error_pages_say_what_to_do(client):
    assert "There is no such page" in client.get("/nowhere/").text
    assert "The form has expired" in Client(enforce_csrf_checks=True).post("/language/").text
    assert "Something went wrong" in render_to_string("500.html")
