from decimal import Decimal

from playwright.sync_api import expect

from core import clock, timetable
from core.tasks import run_timetable
from tests.support.browser import *  # noqa: F403
from tests.support.browser import PHONE, scrolls_sideways, serious_violations, sign_in
from tests.support.clock import almaty
from tests.support.paperwork import Firm


def test_a_transfer_from_draft_to_paid(page, monkeypatch):
    def set_time(text):
        # The server has threads of its own, which a frozen clock would not reach.
        monkeypatch.setattr(clock, "_wall_time", lambda: almaty(text))

    set_time("2025-04-07 16:30")
    timetable.start()
    alfa = Firm()
    account = alfa.add_account()

    sign_in(page, alfa.operator)
    page.goto("/transfers/")
    page.get_by_role("link", name="New transfer").click()
    expect(page.get_by_text("Orders can be signed now, until 18:00.")).to_be_visible()
    page.get_by_label("Amount").fill("1 250 000,50")
    page.get_by_role("button", name="Prepare for signing").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Awaiting signature")
    expect(page.get_by_role("link", name="Review and sign")).to_have_count(0)
    order_page = page.url

    sign_in(page, alfa.first)
    page.set_viewport_size(PHONE)
    page.goto(order_page)
    page.get_by_role("link", name="Review and sign").click()
    for words in (
        account.iban,
        "1,250,000.50",
        "1,749,999.50",
        "two hundred and fifty thousand tenge 50 tiyn",
    ):
        expect(page.get_by_role("main")).to_contain_text(words)
    assert serious_violations(page) == []
    assert not scrolls_sideways(page)
    page.get_by_role("button", name="Sign", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Accepted")

    set_time("2025-04-08 09:00:30")
    run_timetable.delay()
    page.reload()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Paid")
    assert alfa.margin == Decimal("1749999.50")
