from django.urls import reverse

from clearing.statements.models import SavedLayout
from tests.statements.test_doubts import UNKNOWN_LAYOUT
from tests.support.browser import *  # noqa: F403
from tests.support.browser import serious_violations, sign_in
from tests.support.factories import make_user


def test_the_preview_follows_each_choice(page):
    sign_in(page, make_user())
    page.goto(reverse("admin:statement_layout"))
    page.get_by_label("Bank", exact=True).fill("Example Bank")
    page.get_by_label("A statement of this bank").set_input_files(
        {"name": "s.csv", "mimeType": "text/csv", "buffer": UNKNOWN_LAYOUT}
    )
    roles = {"Когда": "date", "Сколько": "amount", "Ход": "direction", "Чей": "bin", "За что": "purpose"}
    for title, role in roles.items():
        page.get_by_label(title).select_option(role)
    page.get_by_label("Words for money in").fill("П")
    page.get_by_label("Words for money out").fill("Р")
    page.keyboard.press("Tab")
    page.locator("#preview").get_by_text("Услуги").wait_for()
    assert serious_violations(page) == []

    page.get_by_role("button", name="Save the layout").click()
    page.get_by_role("heading", name="Example Bank").wait_for()
    assert SavedLayout.objects.get().roles == list(roles.values())
