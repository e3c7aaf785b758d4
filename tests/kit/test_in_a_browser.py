import pytest
from playwright.sync_api import expect

from core import alerts
from tests.kit.sample_site import make_invoice
from tests.support.browser import *  # noqa: F403
from tests.support.browser import PHONE, scrolls_sideways, serious_violations, sign_in
from tests.support.factories import make_member, make_user


@pytest.fixture
def invoice(page, sample_site):
    return make_invoice(make_member(), "one")


def faults(page, paths):
    found = []
    for path in paths:
        assert page.goto(path).ok
        found += [f"{path} {violation}" for violation in serious_violations(page)]
        wide = page.viewport_size
        page.set_viewport_size(PHONE)
        found += [f"{path} is wider than a phone"] * scrolls_sideways(page)
        page.set_viewport_size(wide)
    return found


def test_a_figure_and_the_phone_menu_open_by_keyboard(page, invoice):
    sign_in(page, make_user(invoice.member))
    page.set_viewport_size(PHONE)
    page.goto("/sample/")
    for button, shown in (
        (".k-figure", page.get_by_text("CR 18.4")),
        (".k-menu-button", page.locator("#k-menu")),
    ):
        expect(shown).to_be_hidden()
        page.locator(button).press("Enter")
        expect(shown).to_be_visible()
        page.keyboard.press("Escape")
        expect(shown).to_be_hidden()


def test_the_portals_pages_are_accessible_and_fit_a_phone(page, invoice):
    sign_in(page, make_user(invoice.member))
    assert faults(page, ["/sample/", f"/sample/{invoice.pk}/", "/sample/new/"]) == []


def test_the_staffs_pages_are_accessible_and_fit_a_phone(page, invoice):
    alerts.raise_alert("disk", "The disk is full")
    sign_in(page, make_user())
    paths = [
        "",
        "calendar/",
        "members/invoice/",
        f"members/member/{invoice.member.pk}/change/",
        "core/decision/add/",
    ]
    assert faults(page, [f"/admin/{path}" for path in paths]) == []
