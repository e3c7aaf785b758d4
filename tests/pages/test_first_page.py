from decimal import Decimal

from clearing.documents.causes import causes_of
from clearing.documents.contents import Contents
from clearing.models import Certificate, MarginCall
from clearing.money import balances, payments, returns
from core.reading import reading
from core.roles import Role
from core.states import advance
from kase_portal.search.results import search
from members.models import Suspension
from tests.corrections.conftest import clear_again, reopen
from tests.pages.conftest import signed_in, trade, words
from tests.pages.test_member_pages import make_invoice
from tests.support.factories import make_decision, make_user
from tests.support.market import deposit, make_trader


def parts(client):
    return {part.name: part for part in client.get("/").context["agenda"].parts}


def test_todays_total_is_what_falls_due_today(cleared, exchange_details):
    make_invoice(cleared.alfa)
    assert parts(cleared.member)["pay"].today == 0
    cleared.clock.run_to("2025-04-08 09:00")
    pay = parts(cleared.member)["pay"]
    assert (pay.today, len(pay.duties)) == (700_000, 2)
    page = words(cleared.member.get("/"))
    assert 'data-copy="700000.00"' in page and 'data-copy="Margin, member ALFA"' in page


def test_a_viewer_is_given_no_task_and_no_all_clear(traded):
    assert [str(duty.what) for duty in parts(traded.member)["do"].duties] == ["Hand in bank details"]
    page = words(signed_in(make_user(traded.alfa, Role.VIEWER)).get("/"))
    assert "Hand in bank details" not in page and "Nothing is due" not in page
    assert "colleagues with other roles: 1" in page


def test_a_suspended_firm_is_told_everywhere_and_offered_no_room(traded):
    deposit(traded.alfa, "9000000")
    assert "No margin call expected" in words(traded.member.get("/estimate/"))
    Suspension.objects.create(
        member=traded.alfa, ground="requirements", decision=make_decision(), starts_on="2025-04-07"
    )
    for path in ("/", "/room/", "/room/try/", "/estimate/", "/public/", "/frame/"):
        page = words(traded.member.get(path))
        assert "suspended from all markets since 7 Apr 2025" in page, path
        assert "No margin call expected" not in page and "Money paid in counts at once" not in page, path
    assert len(traded.member.get("/api/v1/overview/").json()["restrictions"]) == 1
    assert "suspended from" not in words(signed_in(make_user(traded.beta)).get("/"))


def test_a_call_closed_unpaid_says_so(cleared):
    advance(MarginCall.objects.get(), "close")
    assert "was not paid in full" in words(cleared.member.get("/certificates/2025-04-07/"))


def test_nothing_read_once_outlives_its_request(traded, django_assert_num_queries):
    with reading():
        before = balances.standing(traded.alfa)
        with django_assert_num_queries(0):
            balances.standing(traded.alfa)
    deposit(traded.alfa, "5")
    assert balances.standing(traded.alfa).margin == before.margin + 5


def test_a_certificate_says_why_the_excess_changed(cleared):
    """ALFA is 100 short at 502, pays 700,000, and sells 10 more at 505, where the day then settles."""
    deposit(cleared.alfa, "700000")
    cleared.clock.run_to("2025-04-08 12:00")
    trade("T4", "BETA", "ALFA", 10, "505", at="2025-04-08 11:00")
    cleared.clock.run_to("2025-04-08 16:00")

    found = cleared.member.get("/api/v1/certificates/2025-04-08/causes/").json()

    assert (found["previous_excess"], found["excess"]) == ("-700000.00", "-500000.00")
    amounts = {cause["kind"]: Decimal(cause["amount"]) for cause in found["causes"]}
    assert amounts == {"prices": -300_000, "trades": -200_000, "money": 700_000}
    assert Certificate.objects.get(member=cleared.alfa, day="2025-04-08").margin == 1_700_000
    page = words(cleared.member.get("/certificates/2025-04-08/"))
    assert "moved from 502.00 to 505.00, on your position of" in page
    assert "Why you were called" in words(cleared.member.get("/certificates/2025-04-07/"))


def money_causes(member, day):
    change = causes_of(Contents(Certificate.objects.get(member=member, day=day)))
    assert change.before.excess + sum(cause.amount for cause in change.causes) == change.after.excess
    return [cause.amount for cause in change.causes if cause.kind in ("money", "debts")]


def test_money_is_named_in_the_session_that_counted_it_and_a_replaced_certificate_is_found(cleared):
    reopen()
    deposit(cleared.alfa, "700000")
    clear_again()
    returns.take_back(deposit(cleared.alfa, "300"), "back")
    cleared.clock.run_to("2025-04-08 16:00")

    assert money_causes(cleared.alfa, "2025-04-07") == [1_400_000]
    assert money_causes(cleared.alfa, "2025-04-08") == [700_300, -300]
    (hit,) = search("20250407-ALFA", cleared.user).hits
    assert "REPLACED" in words(cleared.member.get(hit.url))
    assert "Replaced" in words(cleared.member.get("/search/?q=20250407-ALFA"))


def test_no_excess_is_offered_that_cannot_be_taken(traded):
    firm = make_trader("GAMA", "1000")
    client = signed_in(make_user(firm))
    assert "Withdraw all" in words(client.get("/transfers/"))
    trade("T9", "GAMA", "BETA", 1, "501")
    assert "Withdraw all" not in words(client.get("/transfers/"))
    payments.receive_by_hand("7", firm, amount=Decimal(500), purpose="margin")
    assert "500.00 ₸ of it can&#x27;t be taken out" in words(client.get("/"))


def test_staff_see_the_weakest_member_first_and_its_whole_file(cleared):
    deposit(cleared.beta, "1")
    listed = cleared.staff.get("/admin/members/member/").context["table"].rows
    assert [(row.code, row.excess < 0) for row in listed] == [("ALFA", True), ("BETA", False)]
    deposit(cleared.alfa, "9000000000")
    assert cleared.staff.get("/admin/members/member/").context["table"].rows[0].code == "BETA"
    assert cleared.staff.get("/admin/members/member/export.csv?q=alfa&o=-6").status_code == 200
    invoice = make_invoice(cleared.alfa)
    page = words(cleared.staff.get(f"/admin/members/member/{cleared.alfa.pk}/change/"))
    for expected in (
        "Margin calls",
        "Net positions",
        "Latest movements",
        invoice.number,
        cleared.user.username,
    ):
        assert expected in page
