import re
from datetime import date, time
from io import BytesIO
from zipfile import ZipFile

from django.contrib import admin

from clearing import intake
from clearing.documents.causes import causes_of
from clearing.documents.contents import Contents
from clearing.market import days
from clearing.market.live import market_on
from clearing.models import Certificate, MarginCall, SeriesResult
from clearing.money import balances, margin_calls
from core import clock
from core.admin import admin_url
from core.web.navigation import member_menu, staff_menu
from core.web.panels import duties_of
from core.web.values import read
from kase_portal.demo import cast
from kase_portal.search.finding import Query
from kase_portal.search.results import search
from kase_portal.search.sources import SOURCES
from members.banking.models import BankAccount
from members.models import Invoice, Member, Posting, User
from repo.models import Claim, Deal, Security
from tests.pages.conftest import signed_in
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.queries import statements
from tests.whole.growth import Walk
from tests.whole.rare_rows import add_rare_rows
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


def test_every_page_of_it_opens_and_none_makes_a_query_for_each_row(demo):
    add_rare_rows()
    walk = Walk()
    member, chief = (User.objects.get(username=name) for name in ("alfa.admin", "admin"))
    records = [admin_url(row) for model in admin.site._registry for row in model._default_manager.all()[:1]]
    for user, paths in (
        (member, [entry.url for entry in member_menu.entries_for(member)]),
        (chief, [entry.url for entry in staff_menu.entries_for(chief)] + records),
    ):
        client = signed_in(user)
        assert [path for path in paths if walk.get(client, path, follow=True).status_code != 200] == []
    walk.open_the_rest()
    walk.open_the_next_session()
    assert sorted(walk.findings) == []
    assert sorted(walk.always_empty) == []
    assert len(walk.opened) > 650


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


def test_search_gives_one_member_nothing_of_anothers(demo):
    newcomer, staff = (User.objects.get(username=name) for name in ("newco", "auditor"))
    for source in SOURCES:
        if source.is_public or source.model is Security:
            continue
        row = source.model._default_manager.filter(pk__in=rows_of_others(source.model)).first()
        if row is None or source.model is Posting:
            continue
        texts = [str(row)] if source.prefix else []
        fields = [*source.texts[:1], *source.exact, *source.amounts[:1]]
        for typed in texts + [str(value) for field in fields if (value := read(row, field))]:
            assert source.hits(Query(typed), staff) or not admin.site.is_registered(source.model), typed
            found = source.hits(Query(typed), newcomer)
            assert not secrets_of_others().search(repr(found)), typed
        assert not source._visible_to(newcomer).filter(pk=row.pk).exists(), source.model
    client = signed_in(newcomer)
    for typed in ("Bank", "1", "2025", "KZ", "opening", "90000000"):
        assert not secrets_of_others().search(client.get("/search/", {"q": typed}).text), typed
    assert search("90000000", newcomer).hits == []


def queries(client, path):
    with statements() as made:
        assert client.get(path).status_code == 200
    return len(made)


def test_the_first_pages_keep_to_their_queries(demo):
    for user in User.objects.filter(username__endswith=".operator"):
        client = signed_in(user)
        assert queries(client, "/") <= 35, user
        assert queries(client, "/api/v1/overview/") <= 25, user
    assert queries(signed_in(User.objects.get(username="admin")), "/admin/") <= 35


def test_the_first_page_keeps_to_its_queries_with_the_estimate_on_it(demo):
    with clock.frozen(clock.at(days.trading_day(), time(12))):
        code, item = next(iter(market_on(clock.today()).items()))
        intake.report_trade("Q-1", clock.now(), code, "ALFA", "BETA", 1, item.price)
        for name in ("alfa.operator", "beta.operator"):
            client = signed_in(User.objects.get(username=name))
            # The first look also reads the market's terms.
            assert queries(client, "/") <= 35, name
            assert "Estimated top-up" in client.get("/", headers={"accept-language": "en"}).text


def copies(rows, **changes):
    """Stores each row again, under a new key."""
    for row in list(rows):
        row.pk, row._state.adding = None, True
        vars(row).update(
            {name: f"{getattr(row, name)}+" for name in ("key",) if hasattr(row, name)}, **changes
        )
        row.save()
        yield row


def test_the_first_pages_cost_no_more_with_more_rows(demo):
    alfa = cast.member("ALFA")
    member, staff = (signed_in(User.objects.get(username=name)) for name in ("alfa.first", "admin"))
    pages = [
        (member, "/"),
        (member, "/api/v1/overview/"),
        (staff, "/admin/"),
        (staff, "/admin/members/member/"),
    ]
    before, duties = [queries(*page) for page in pages], len(duties_of(alfa))

    for deal in list(Deal.objects.filter(state__in=Deal.LIVE)):
        (twin,) = copies(Deal.objects.filter(pk=deal.pk))
        for rows in (deal.parties, deal.demands, deal.amendments, deal.revaluations):
            list(copies(rows.all(), deal_id=twin.pk))
    for rows in (Invoice.objects.filter(state="unpaid"), Claim.objects.filter(state="unpaid", cause="")):
        list(copies(rows))
    list(copies(MarginCall.objects.filter(state="open", member=alfa), member_id=cast.member("NEWCO").pk))

    assert len(duties_of(alfa)) > duties
    assert [queries(*page) for page in pages] == before


def test_every_certificates_causes_add_up(demo):
    kinds = set()
    for certificate in Certificate.objects.filter(member__code__in=["ALFA", "BETA", "ZETA"]):
        change = causes_of(Contents(certificate))
        assert change.before.excess + sum(group.amount for group in change.groups) == change.after.excess
        kinds |= {cause.kind for cause in change.causes}
    assert kinds >= {"prices", "trades", "rates", "money", "debts"}
