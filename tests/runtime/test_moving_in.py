"""From an empty folder to a member's certificate, in a browser, on the installed wheel."""

import base64
import sys

from playwright.sync_api import expect

from tests.access.helpers import NEW_PASSWORD, code_of
from tests.golive.folders import MORE, as_workbook, sample
from tests.support.browser import DESKTOP, chromium, serious_violations  # noqa: F401
from tests.support.processes import PATIENCE, Portal, environment

PASSWORD = NEW_PASSWORD["new_password1"]


def open_tab(browser, portal):
    tab = browser.new_context(base_url=portal.url, viewport=DESKTOP).new_page()
    tab.set_default_timeout(PATIENCE * 1000)
    return tab


def send(tab, **entries):
    for name, value in entries.items():
        tab.fill(f"main [name={name}]", value)
    tab.locator("main form .k-primary").last.click()


def test_a_market_moves_in_and_a_member_opens_its_certificate(tmp_path, installed, chromium):  # noqa: F811
    program = [sys.executable, "-m", "kase_portal"]
    portal = Portal(tmp_path, program=program, env=environment(PYTHONPATH=str(installed)))
    (workbook := tmp_path / "opening.xlsx").write_bytes(as_workbook(sample(users=MORE["users"])))
    try:
        assert "not live yet" in portal.start().output
        first = ("--no-input", "--username=first", "--email=first@example.com")
        portal.run("createsuperuser", *first, env=environment(DJANGO_SUPERUSER_PASSWORD=PASSWORD))
        staff = open_tab(chromium, portal)
        staff.goto("/admin/")
        expect(staff.get_by_text("is not live")).to_be_visible()
        send(staff, username="first", password=PASSWORD)
        send(staff, code=code_of(base64.b32decode(staff.inner_text("#key").replace(" ", "")).hex()))
        staff.get_by_role("link", name="Continue").click()

        staff.goto("/admin/")
        assert serious_violations(staff) == []
        staff.get_by_role("link", name="Bring the market in").click()
        staff.set_input_files("[name=file]", workbook)
        send(staff)
        staff.get_by_role("button", name="Confirm and load").click()
        staff.get_by_text("The file is loaded.").wait_for()

        staff.goto("/admin/")
        staff.get_by_role("link", name="Send the invitations").click()
        staff.get_by_role("link", name="m1.boss").click()
        staff.get_by_role("link", name="Send a password link").click()
        send(staff)
        link = staff.inner_text("#secrets").strip()
        staff.goto("/admin/")
        staff.get_by_role("link", name="Go live").click()
        staff.check("[name=understood]")
        send(staff)
        staff.get_by_text("The portal is live.").wait_for()
        expect(staff.get_by_text("is not live")).to_have_count(0)

        member = open_tab(chromium, portal)
        member.goto(link)
        send(member, **NEW_PASSWORD)
        member.goto("/sign-in/")
        send(member, username="m1.boss", password=PASSWORD)
        expect(member.locator("main")).to_contain_text("KZ91990KZT0000000001")
        member.goto("/certificates/2025-04-10/")
        for figure in ("3,809,152.54", "5,279,856.00", "1,470,703.46"):
            expect(member.locator("main")).to_contain_text(figure)
    finally:
        portal.close()
