from datetime import date

from django.contrib import admin

from clearing import balances, margin_calls
from clearing.models import Certificate, SeriesResult
from core import clock, timetable
from core.admin import admin_url
from core.web.navigation import member_menu, staff_menu
from kase_portal.demo import cast
from kase_portal.demo.build import build
from members.models import User
from tests.pages.conftest import signed_in
from tests.support.books import assert_books_hold


def test_the_demo_ends_as_promised_and_every_page_of_it_opens(db):
    before = set(timetable.JOBS)
    try:
        end = build(date(2025, 4, 20))
    finally:
        for routine in set(timetable.JOBS) - before:
            del timetable.JOBS[routine]

    with clock.frozen(end):
        assert_books_hold()
        assert end.date() == date(2025, 4, 18)
        assert margin_calls.top_up(cast.member("ALFA")) > 0
        assert balances.standing(cast.member("BETA")).excess > 0
        assert {cast.member(firm.code).status for firm in cast.FIRMS} == {"active"}
        assert not Certificate.objects.filter(member__code__in=[firm.code for firm in cast.FIRMS], debt__gt=0)
        jump = SeriesResult.objects.get(series__code="F_USDKZT2506", session__day=date(2025, 4, 8))
        assert 1.05 < jump.price / jump.previous_price < 1.07

        member, chief = (User.objects.get(username=name) for name in ("alfa.admin", "admin"))
        records = [
            admin_url(row) for model in admin.site._registry for row in model._default_manager.all()[:1]
        ]
        for user, paths in (
            (member, [entry.url for entry in member_menu.entries_for(member)]),
            (chief, [entry.url for entry in staff_menu.entries_for(chief)] + records),
        ):
            client = signed_in(user)
            assert [path for path in paths if client.get(path, follow=True).status_code != 200] == []
