from clearing.models import Trade
from tests.files.samples import HEADER, ROWS, workbook
from tests.support.browser import *  # noqa: F403
from tests.support.browser import sign_in
from tests.support.factories import make_user
from tests.support.market import make_series, make_trader


def test_staff_upload_a_workbook_and_confirm_its_preview(page, exchange_clock):
    make_series()
    make_trader("ALFA", clients=["C1"])
    make_trader("BETA")
    sign_in(page, make_user())
    content = workbook([HEADER.strip().split(","), *ROWS])

    page.goto("/admin/loads/load/upload/?kind=trades")
    page.set_input_files(
        "input[type=file]", {"name": "day.xlsx", "mimeType": "application/zip", "buffer": content}
    )
    assert page.input_value("[name=sheet]") == ""
    page.click("text=Check the file")
    page.click("text=Confirm and load")

    page.wait_for_selector("text=The file is loaded")
    assert Trade.objects.count() == 2
