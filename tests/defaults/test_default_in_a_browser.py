import pytest
from playwright.sync_api import expect

from core import clock
from tests.support.browser import *  # noqa: F403
from tests.support.browser import PHONE, scrolls_sideways, serious_violations, sign_in
from tests.support.clock import almaty
from tests.support.factories import make_user


@pytest.fixture
def run_to(exchange_clock, monkeypatch):
    """Moves the server's clock with the test's."""

    def run(text):
        exchange_clock.run_to(text)
        monkeypatch.setattr(clock, "_wall_time", lambda: almaty(text))

    return run


def tab_of(browser, address, member):
    context = browser.new_context(
        base_url=address, viewport=PHONE, permissions=["clipboard-read", "clipboard-write"]
    )
    tab = context.new_page()
    tab.clock.install()
    sign_in(tab, make_user(member))
    tab.goto("/")
    return tab


def test_a_default_as_the_defaulter_and_a_survivor_see_it(
    page, chromium, live_server, shock, exchange_details, run_to
):
    run_to("2025-04-07 16:05")
    zeta, alfa = (tab_of(chromium, live_server.url, member) for member in (shock.zeta, shock.alfa))
    warning, pays, gets = zeta.locator(".k-restriction"), zeta.locator("#pay"), alfa.locator("#receive")

    def later(moment):
        """Neither tab is reloaded: each has to refresh itself."""
        run_to(moment)
        for tab in (zeta, alfa):
            tab.clock.fast_forward(30_000)
            expect(tab.locator("#k-clock")).to_contain_text(f"{int(moment[8:10])} Apr 2025, {moment[11:]}")
            assert not scrolls_sideways(tab)
            assert tab.evaluate("document.documentElement.scrollHeight") <= 2 * PHONE["height"]
        expect(alfa.locator(".k-restriction")).to_have_count(0)
        assert "ZETA" not in alfa.content()

    def is_offered_nothing():
        expect(zeta.locator("main .k-good")).to_have_count(0)
        expect(zeta.locator(".k-stat", has_text="Excess")).to_contain_text("Not available")

    expect(warning).to_have_count(0)
    expect(pays.locator("li")).to_contain_text(["10,000,000.00"])
    expect(gets).to_contain_text("6,000,000.00")
    pays.get_by_role("button", name="How to pay").click()
    zeta.get_by_role("button", name="Copy: Amount").click()
    expect(zeta.get_by_text("Copied")).to_be_visible()
    assert zeta.evaluate("navigator.clipboard.readText()") == "10000000.00"
    zeta.keyboard.press("Escape")
    unread = int(zeta.locator("#k-bell .k-count").inner_text())

    later("2025-04-08 10:05")
    expect(warning).to_contain_text("insolvent on the futures market")
    expect(warning).to_contain_text("8 Apr 2025, 12:00")
    expect(pays.locator("li")).to_have_count(1)
    expect(pays.locator(".k-total")).to_contain_text("10,000,000.00")
    assert int(zeta.locator("#k-bell .k-count").inner_text()) > unread
    is_offered_nothing()
    assert serious_violations(zeta) == []

    later("2025-04-08 12:05")
    expect(warning).to_contain_text("being liquidated")
    expect(warning).to_contain_text("Forced transfer")
    expect(pays.locator(".k-total")).to_contain_text("8,000,000.00")
    is_offered_nothing()
    for path in ("/estimate/", "/room/", "/transfers/", "/certificates/2025-04-07/"):
        text = zeta.request.get(path).text()
        assert "being liquidated" in text, path
        for promise in ("No margin call expected", "Money paid in counts", "New transfer", "call was met"):
            assert promise not in text, path
    assert "was not paid in full" in text

    later("2025-04-08 16:05")
    expect(warning).to_contain_text("barred from the futures market")
    expect(warning).to_contain_text("The waterfall")

    later("2025-04-09 09:30")
    expect(warning).to_contain_text("The Board may reinstate you once all is paid")
    expect(pays).to_contain_text("Repay what your default has left owing")
    expect(gets).to_contain_text("Your contribution, drawn because another member did not pay")
    is_offered_nothing()

    later("2025-04-15 09:30")
    expect(alfa.locator("#pay")).to_contain_text("Refill your contribution")
    assert serious_violations(alfa) == []

    alfa.keyboard.press("/")
    alfa.keyboard.type("alfa\n")
    expect(alfa.get_by_role("link", name="20250407-ALFA")).to_be_visible()
    assert serious_violations(alfa) == []
    zeta.context.clear_cookies()
    zeta.clock.fast_forward(30_000)
    expect(zeta.get_by_text("may be out of date")).to_be_visible()
    for tab in (zeta, alfa):
        tab.context.close()
