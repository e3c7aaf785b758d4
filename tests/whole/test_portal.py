import re
from datetime import date
from io import BytesIO
from zipfile import ZipFile

from django.contrib import admin

from clearing.models import Certificate, SeriesResult
from clearing.money import balances, margin_calls
from core.admin import admin_url
from core.web.navigation import member_menu, staff_menu
from kase_portal.demo import cast
from members.banking.models import BankAccount
from members.models import Member, User
from tests.pages.conftest import signed_in
from tests.support.books import assert_books_hold, assert_verifies
from tests.whole.routes import all_routes


def test_the_demo_ends_as_promised(demo):
    assert_verifies()
    assert_books_hold()
    assert demo.date() == date(2025, 4, 18)
    assert margin_calls.top_up(cast.member("ALFA")) > 0
    assert balances.standing(cast.member("BETA")).excess > 0
    assert {cast.member(firm.code).status for firm in cast.FIRMS} == {"active"}
    assert not Certificate.objects.filter(member__code__in=[firm.code for firm in cast.FIRMS], debt__gt=0)
    jump = SeriesResult.objects.get(series__code="F_USDKZT2506", session__day=date(2025, 4, 8))
    assert 1.05 < jump.price / jump.previous_price < 1.07


def test_every_page_of_it_opens(demo):
    member, chief = (User.objects.get(username=name) for name in ("alfa.admin", "admin"))
    records = [admin_url(row) for model in admin.site._registry for row in model._default_manager.all()[:1]]
    for user, paths in (
        (member, [entry.url for entry in member_menu.entries_for(member)]),
        (chief, [entry.url for entry in staff_menu.entries_for(chief)] + records),
    ):
        client = signed_in(user)
        assert [path for path in paths if client.get(path, follow=True).status_code != 200] == []


# What every member may open by its id.
SHARED = ("announcements/", "repo/securities/")
# A direct repo is offered to a member picked by name.
COUNTERPARTIES = "repo/offers/new/"


def secrets_of_others():
    firms = Member.objects.exclude(code="NEWCO")
    words = {
        *firms.values_list("code", flat=True),
        *firms.values_list("name", flat=True),
        *firms.exclude(bin="").values_list("bin", flat=True),
        *User.objects.filter(member__in=firms).values_list("username", flat=True),
        *BankAccount.objects.values_list("iban", flat=True),
    }
    return re.compile("|".join(rf"\b{re.escape(word)}\b" for word in words))


def rows_of_others(model):
    rows = model._default_manager.order_by("pk")
    if hasattr(model, "member"):
        rows = rows.exclude(member__code="NEWCO")
    keys = list(rows.values_list("pk", flat=True))
    return sorted({*keys[:1], *keys[-1:]})


def text_of(response):
    content = b"".join(response.streaming_content) if response.streaming else response.content
    if content.startswith(b"PK"):
        with ZipFile(BytesIO(content)) as workbook:
            content = b"".join(map(workbook.read, workbook.namelist()))
    return content.decode(errors="ignore")


def test_no_route_gives_one_member_anything_of_anothers(demo):
    secret = secrets_of_others()
    assert secret.search(text_of(signed_in(User.objects.get(username="alfa.admin")).get("/")))
    newcomer, leaks, tried = signed_in(User.objects.get(username="newco")), [], 0
    for route in all_routes():
        by_id = {"pk", "account"} & set(route.arguments) and not any(part in route.pattern for part in SHARED)
        closed = by_id or route.pattern.startswith("admin/")
        if route.pattern.endswith(("logout/", "schema/", COUNTERPARTIES)):
            continue
        for address in route.addresses(rows_of_others):
            for method in (newcomer.get, newcomer.post) if by_id else (newcomer.get,):
                response, tried = method(address), tried + 1
                if closed and response.status_code == 200:
                    leaks.append(f"{address} opens")
                elif found := secret.search(text_of(response)):
                    leaks.append(f"{address} shows {found[0]}")
    assert leaks == []
    assert tried > 500


def test_that_walk_has_a_real_row_to_aim_at_on_every_route(demo):
    for_staff = ("admin/", "api/v1/^staff/")
    by_id = [
        each for each in all_routes() if "pk" in each.arguments and not each.pattern.startswith(for_staff)
    ]
    assert [each.pattern for each in by_id if not (each.model and rows_of_others(each.model))] == []


def test_without_signing_in_nothing_names_a_member(demo, client):
    secret = secrets_of_others()
    addresses = [
        address
        for route in all_routes()
        if not route.pattern.endswith("schema/")
        for address in route.addresses(lambda model: rows_of_others(model)[:1])
    ]
    assert [address for address in addresses if secret.search(text_of(client.get(address)))] == []
