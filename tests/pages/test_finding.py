"""Sorting, periods, and the lists that a member reads most."""

import re
from datetime import date
from decimal import Decimal

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from clearing.models import Trade
from core.files import pdf
from core.rules.text import Tenge, Text
from core.web import sorting
from core.web.navigation import Menu, StaffGroup, Task, sections, staff_menu
from core.web.periods import _periods
from kase_portal.staff_tasks import TASKS
from members import notices
from members.models import Posting
from tests.pages.conftest import signed_in, trade, words
from tests.support.factories import make_user
from tests.support.market import deposit


def rows(client, path):
    return list(client.get(path).context["table"].rows)


def test_trades_span_days_sort_and_take_each_days_own_price(cleared):
    cleared.clock.run_to("2025-04-08 12:00")
    trade("T9", "BETA", "ALFA", 7, "503", at="2025-04-08 11:00")
    span = "/trades/?day=2025-04-07&last_day=2025-04-08"

    found = [(row.trade_id, row.variation_margin) for row in rows(cleared.member, span)]

    assert found == [("T1", -150000), ("T2", 50000), ("T9", None)]
    assert [row.quantity for row in rows(cleared.member, f"{span}&sort=7")] == [7, 50, 150]
    assert [row.quantity for row in rows(cleared.member, f"{span}&sort=-7&side=sell")] == [150, 7]
    assert [row.trade_id for row in rows(cleared.member, f"{span}&sort=-9")] == ["T2", "T1", "T9"]
    assert words(cleared.member.get(f"{span}&sort=7&export=csv")).splitlines()[1].startswith("T9,")
    assert "ends before it begins" in words(cleared.member.get("/trades/?day=2025-04-08&last_day=2025-04-07"))
    for odd in ("0", "99", "x", "--1", "²"):
        assert len(rows(cleared.member, f"{span}&sort={odd}")) == 3


def test_staff_filter_trades_by_member_and_sort_them(traded):
    path = "/admin/clearing/trade/"
    assert [row.pk for row in rows(traded.staff, f"{path}?member=ALFA&sort=7")] == ["T2", "T1"]
    assert rows(traded.staff, f"{path}?member=NOBODY") == []
    assert words(traded.staff.get(f"{path}export.csv?sort=-7")).splitlines()[1].startswith("T3,")
    assert Trade.objects.count() == 3


def test_every_column_of_every_staff_list_that_has_rows_sorts(cleared, rf):
    request = rf.get("/")
    request.user = make_user(is_superuser=True)
    tried = 0
    for model, model_admin in admin.site._registry.items():
        if hasattr(model_admin, "in_menu"):
            sorter = model_admin.get_changelist_instance(request).sorter
            whole = sorter.rows.count()
            for number in range(1, len(sorter.columns) + 1):
                asked = sorting.Sorter(sorter.rows, sorter.columns, {"sort": f"-{number}"}, sorter.key_of)
                assert len(list(asked.sorted())) == whole, (model, number)
                tried += whole > 1
    assert tried > 30


def test_a_long_list_offers_only_what_the_database_can_sort(cleared, monkeypatch):
    monkeypatch.setattr(sorting, "_MOST_IN_MEMORY", 1)
    headings = cleared.member.get("/statement/").context["table"].sorting
    assert [bool(each) for each in headings] == [True, False, False, False, False, True]


def test_periods_end_where_their_months_do():
    assert [(first, last) for _label, first, last in _periods(date(2024, 3, 31))][2:5] == [
        (date(2024, 3, 25), date(2024, 3, 31)),
        (date(2024, 3, 1), date(2024, 3, 31)),
        (date(2024, 2, 1), date(2024, 2, 29)),
    ]


def test_statement_rows_lead_to_their_causes_and_the_pdf_adds_up(cleared, exchange_details, monkeypatch):
    deposit(cleared.alfa, "250000")
    table = cleared.member.get("/statement/").context["table"]
    links = [re.search('href="(.*?)"', table.columns[2].html(row))[1] for row in table.rows]
    assert "/certificates/2025-04-07/" in links
    assert {cleared.member.get(link).status_code for link in links} == {200}
    assert "250,000.00 ₸" in words(cleared.member.get(links[0]))
    others = Posting.objects.filter(account__member=cleared.beta).last()
    assert cleared.member.get(f"/statement/{others.pk}/").status_code == 404

    seen, render = [], pdf.render
    monkeypatch.setattr(
        pdf, "render", lambda *args, **more: seen.append((args, more)) or render(*args, **more)
    )
    assert cleared.member.get("/statement.pdf?first_day=2025-04-07").content.startswith(b"%PDF")
    (_title, (issuer, facts, printed)), _options = seen[0]
    assert facts.items[-1][1] == printed.rows[-1][-1] == Tenge(Decimal(1550000))
    assert "KZ91990KZT0000000001" in issuer.details
    assert cleared.member.get("/statement.pdf?first_day=never").status_code == 422


def test_notices_are_found_in_the_readers_words_by_severity_and_unread(cleared):
    notices.notify(cleared.alfa, "payment", Text(_("%(amount)s received"), amount=Tenge(Decimal(1500))), "")
    notices.notify(cleared.alfa, "repo", "Demand", "", clause="RA 18, 20")
    reader = signed_in(make_user(cleared.alfa, language="ru"))

    def kinds(query):
        return [row.kind for row in rows(reader, f"/notices/?{query}")]

    assert kinds("severity=urgent") == ["repo", "margin_call"]
    assert kinds("q=МАРЖЕВОЕ+700000") == ["margin_call"]
    assert kinds("q=1500&severity=routine") == ["payment"]
    reader.get(f"/notices/{rows(reader, '/notices/')[0].pk}/")
    assert kinds("is_read=False&severity=urgent") == ["margin_call"]
    assert kinds("is_read=True") == ["repo"]


def test_the_staff_menu_is_short_and_loses_no_page(db):
    entries = staff_menu.entries_for(make_user(is_superuser=True))
    found = sections(entries, "/admin/clearing/order/")
    assert sum(len(section.lines()) for section in found) <= 33
    assert len(entries) == len(staff_menu.entries)
    assert {name for task in TASKS for name in task.url_names} <= {entry.url_name for entry in entries}
    assert [str(tab.label) for section in found for tab in section.tabs][:2] == ["Trades", "Orders"]


def test_an_entry_that_no_task_names_joins_its_neighbour():
    menu = Menu(visible=lambda user: True)
    menu.tasks = [Task(name, StaffGroup.MONEY, "", [name]) for name in ("in", "out")]
    for name, order in (("in", 10), ("out", 20), ("new", 12)):
        menu.add(name, name, StaffGroup.MONEY, order=order)
    found = [(entry.task.label, entry.label) for entry in menu.entries_for(None)]
    assert found == [("in", "in"), ("in", "new"), ("out", "out")]
