from playwright.sync_api import expect

from tests.support.browser import *  # noqa: F403
from tests.support.browser import PHONE, scrolls_sideways, serious_violations


def test_a_member_signs_in_on_a_phone_and_opens_its_certificate(page, cleared):
    page.set_viewport_size(PHONE)
    page.goto("/")
    page.locator("[name=username]").fill(cleared.user.username)
    page.locator("[name=password]").fill("password")
    page.locator("[name=password]").press("Enter")
    duty = page.get_by_role("link", name="Pay the margin top-up")
    expect(duty).to_be_visible()
    assert not scrolls_sideways(page)

    duty.click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Certificate, 7 Apr 2025")
    assert not scrolls_sideways(page)
    assert serious_violations(page) == []
    page.get_by_role("button", name="700,000.00").first.click()
    expect(page.locator(":popover-open")).to_contain_text("CR 14.4, 18.4")
    page.keyboard.press("Escape")

    with page.expect_download() as download:
        page.get_by_role("link", name="PDF").click()
    assert download.value.suggested_filename == "certificate-20250407-ALFA.pdf"
