"""Two members and the clearing desk take a direct repo from offer to close."""

from playwright.sync_api import expect

from core import clock
from repo.models import Deal
from tests.repo.support import Market
from tests.support.browser import *  # noqa: F403
from tests.support.browser import PHONE, scrolls_sideways, serious_violations, sign_in
from tests.support.clock import almaty
from tests.support.factories import make_user


def test_a_deal_from_offer_to_close(page, monkeypatch):
    def set_time(text):
        monkeypatch.setattr(clock, "_wall_time", lambda: almaty(text))

    def press(name):
        page.get_by_role("link", name=name, exact=True).click()
        page.get_by_role("button", name=name, exact=True).click()

    def depository_settles():
        sign_in(page, staff)
        page.goto(
            f"/admin/repo/instruction/{Deal.objects.get().instructions.get(state='awaiting').pk}/change/"
        )
        press("Enter the depository's report")

    set_time("2025-04-07 11:00")
    market = Market()
    alfa, beta, staff = market.user("ALFA"), market.user("BETA"), make_user()

    sign_in(page, alfa)
    page.goto("/repo/offers/new/")
    page.get_by_label("Counterparty").select_option(label="BETA")
    page.get_by_label("Security").select_option(label="KZTO")
    for label, typed in {
        "Quantity": "150 000",
        "Coverage k": "-20",
        "Closing date": "2025-04-21",
        "Rate R": "15",
    }.items():
        page.get_by_label(label).fill(typed)
    expect(page.locator("#quote")).to_contain_text("653.6351", timeout=30_000)
    page.get_by_label("Rate R").fill("")
    page.get_by_label("Closing price").fill("653,65")
    expect(page.locator("#quote")).to_contain_text("15.0597", timeout=30_000)
    assert serious_violations(page) == []
    page.get_by_role("button", name="Send the offer").click()

    sign_in(page, beta)
    page.goto("/")
    page.locator("main a[href^='/repo/offers/']").first.click()
    press("Accept the offer")
    expect(page.locator("h1")).to_contain_text("Concluded")
    deal_page = page.url
    depository_settles()

    set_time("2025-04-21 11:00")
    for user in (alfa, beta):
        sign_in(page, user)
        page.goto(deal_page)
        press("Declare readiness to close")
    depository_settles()

    sign_in(page, alfa)
    page.goto(deal_page)
    expect(page.locator("h1")).to_contain_text("Closed")
    expect(page.locator("main")).to_contain_text("98,047,500.00")
    assert page.locator("#actions").count() == 0
    assert serious_violations(page) == []
    page.set_viewport_size(PHONE)
    assert not scrolls_sideways(page)
