from tests.support.browser import *  # noqa: F403
from tests.support.browser import PHONE, scrolls_sideways, serious_violations, sign_in
from tests.support.factories import make_member, make_user


def test_a_date_is_day_first_in_an_english_browser_and_a_cited_clause_is_a_link(page):
    sign_in(page, make_user(make_member(), language="ru"))
    page.set_viewport_size(PHONE)
    page.goto("/statement/")
    assert page.evaluate("navigator.language").startswith("en")

    page.locator("[name=first_day]").press_sequentially("07.12.2026")

    assert page.locator(".k-echo").first.inner_text() == "7 декабря 2026, пн"
    page.keyboard.press("Enter")
    page.wait_for_url("**/statement/?*first_day=07.12.2026*")
    assert "first_day=07.12.2026" in page.get_by_role("link", name="PDF").get_attribute("href")
    assert (serious_violations(page), scrolls_sideways(page)) == ([], False)

    page.goto("/bank-details/")
    page.get_by_role("link", name="CR 5.9").click()
    assert "Банковские реквизиты" in page.locator("main h2").first.inner_text()

    sign_in(page, make_user(is_superuser=True, language="kk"))
    page.goto("/admin/clearing/series/add/")
    page.locator("[name=execution_date]").press_sequentially("07.12.2026")
    assert page.get_by_text("7 желтоқсан 2026").is_visible()
