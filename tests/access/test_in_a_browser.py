from base64 import b32decode

from tests.access.helpers import code_of
from tests.support.browser import *  # noqa: F403
from tests.support.browser import PHONE, scrolls_sideways, serious_violations
from tests.support.factories import make_user


def test_staff_enrol_on_a_phone_and_come_back_with_a_recovery_code(page):
    user = make_user()

    def send(**entries):
        assert not serious_violations(page)
        assert not scrolls_sideways(page)
        for name, value in entries.items():
            page.fill(f"[name={name}]", value)
        page.click("main button.k-primary")

    page.set_viewport_size(PHONE)
    page.goto("/admin/")
    send(username=user.username, password="password")
    send(code=code_of(b32decode(page.inner_text("#key")).hex()))
    recovery_code = page.locator("#secrets code").first.inner_text()

    page.context.clear_cookies()
    page.goto("/admin/")
    send(username=user.username, password="password")
    send(code=recovery_code)
    page.wait_for_url("**/admin/")
    assert "Back office" in page.content()
