from datetime import date
from decimal import Decimal

from django.contrib import admin
from django.urls import reverse

from clearing import intake
from clearing.models import Certificate, ContractType, Payment, Series, Session, Trade, TradingAccount
from clearing.money import margin_calls
from clearing.rule_settings import HOLD_SESSION
from core import clock
from core.admin import admin_url, list_url
from core.roles import Role
from members.models import Client, Invoice, Member
from tests.pages.conftest import SERIES, signed_in, trade, words
from tests.pages.test_member_pages import make_invoice
from tests.support.approving import approve_waiting
from tests.support.factories import make_decision, make_user
from tests.support.market import make_series

SESSION = "/admin/session/"


def confirm(client, url, entries):
    """Fills in a form, and then agrees to its review."""
    review = client.post(url, entries)
    return client.post(url, {**entries, "_reviewed": review.context["reviewed"]})


def terms(*rows, initial=0):
    cells = {
        f"terms-{number}-{name}": value for number, row in enumerate(rows) for name, value in row.items()
    }
    return {"terms-TOTAL_FORMS": len(rows), "terms-INITIAL_FORMS": initial, **cells}


def test_every_list_and_record_opens_for_staff_and_the_auditor(traded):
    intake.place_order("O1", clock.now(), "ALFA", SERIES, "buy", 1, Decimal(499))
    intake.supply_price(clock.today(), SERIES, "theoretical", Decimal(500))
    make_invoice(traded.alfa)
    traded.clock.run_to("2025-04-07 16:00")
    auditor, chief = signed_in(make_user(None, Role.AUDITOR)), signed_in(make_user(is_superuser=True))
    for model, model_admin in admin.site._registry.items():
        if type(model_admin).__module__.startswith(("clearing.admin", "members.admin")):
            assert auditor.get(f"{list_url(model)}?q=ALFA").status_code == 200, model
            assert auditor.get(f"{list_url(model)}export.csv").status_code == 200, model
            for row in model.objects.all()[:1]:
                assert [each.get(admin_url(row)).status_code for each in (auditor, chief)] == [200, 200], (
                    model
                )


def test_the_first_page_shows_what_arrived_and_who_owes(cleared):
    page = words(cleared.staff.get("/admin/"))
    for expected in ("Contracts: 400", "Who owes a top-up", "700,000.00 ₸", "8 Apr 2025, 10:00"):
        assert expected in page


def test_a_preview_writes_nothing_and_run_now_clears_the_day(traded):
    assert "700,000.00 ₸" in words(traded.staff.get(f"{SESSION}2025-04-07/preview/"))
    assert not Session.objects.exists()
    assert signed_in(make_user(None, Role.AUDITOR)).post(f"{SESSION}2025-04-07/run/").status_code == 403
    traded.staff.post(f"{SESSION}2025-04-07/run/")
    traded.clock.run_to("2025-04-07 12:01")
    assert Certificate.objects.count() == 2
    assert "Session of 8 Apr 2025" in words(traded.staff.get(SESSION))
    assert "already been cleared" in words(traded.staff.get(f"{SESSION}2025-04-07/run/"), 422)


def test_a_held_session_says_why_it_waits_until_the_day_is_declared_complete(traded):
    HOLD_SESSION.change(True, clock.today())
    traded.clock.run_to("2025-04-08 08:00")
    assert "Nobody has yet declared 7 Apr 2025 complete" in words(traded.staff.get(SESSION))
    traded.staff.post(f"{SESSION}2025-04-07/complete/")
    traded.clock.run_to("2025-04-08 08:01")
    assert Certificate.objects.filter(day=date(2025, 4, 7)).count() == 2


def test_a_missing_final_price_is_named_and_can_be_supplied(traded):
    series = make_series("F_TODAY", execution_date=clock.today())
    assert "The final price of F_TODAY" in words(traded.staff.get(SESSION))
    entries = {"day": "2025-04-07", "series": series.pk, "kind": "final", "price": "500,25"}
    traded.staff.post("/admin/clearing/suppliedprice/do/supply/", entries)
    assert "Nothing holds the session back" in words(traded.staff.get(SESSION))


def test_a_payment_is_reviewed_and_its_reference_is_credited_once(cleared):
    url, before = "/admin/clearing/payment/do/record/", Payment.objects.count()
    entries = {"member": cleared.alfa.pk, "amount": "300 000,00", "purpose": "margin", "reference": "77"}
    cleared.staff.post(url, entries)
    assert Payment.objects.count() == before
    for _again in range(2):
        confirm(cleared.staff, url, entries)
    assert margin_calls.top_up(cleared.alfa) == 400_000
    assert "already used" in words(confirm(cleared.staff, url, {**entries, "amount": "1"}))


def test_the_review_of_a_payment_warns_of_one_like_it(cleared):
    url = "/admin/clearing/payment/do/record/"
    entries = {"member": cleared.alfa.pk, "amount": "123.45", "purpose": "margin"}
    assert "is already credited" not in words(cleared.staff.post(url, entries))
    confirm(cleared.staff, url, entries)
    assert "is already credited" in words(cleared.staff.post(url, entries))
    assert "is already credited" not in words(cleared.staff.post(url, {**entries, "amount": "123.46"}))


def test_lists_take_a_range_of_days_and_speak_russian(cleared):
    def count(**days):
        return len(cleared.staff.get("/admin/clearing/margincall/", days).context["table"].rows)

    assert count(issued_at_from="2025-04-07", issued_at_to="2025-04-07") == count() > 0
    assert count(issued_at_from="2025-04-08", issued_at_to="") == 0
    far = cleared.staff.get("/admin/clearing/margincall/?issued_at_to=0001-01-01", follow=True)
    assert "filters are not valid" in words(far)
    cleared.staff.post(reverse("set_language"), {"language": "ru"})
    page = words(cleared.staff.get("/admin/clearing/margincall/"))
    assert "Осталось внести" in page and "Amount called" not in page


def test_a_trade_is_cancelled_only_before_its_session(traded):
    traded.staff.post(admin_url(Trade(pk="T3"), "cancel"), {"reason": "Reported in error"})
    traded.clock.run_to("2025-04-07 16:00")
    assert traded.staff.post(admin_url(Trade(pk="T2"), "cancel"), {"reason": "Late"}).status_code == 422
    assert list(Trade.objects.filter(state="cancelled").values_list("pk", flat=True)) == ["T3"]


def test_an_invoice_is_marked_paid(traded):
    invoice = make_invoice(traded.alfa)
    assert "Only 1,234.50 ₸" in words(traded.staff.post(admin_url(invoice, "pay"), {"amount": "2000"}))
    traded.staff.post(admin_url(invoice, "pay"), {"amount": "1234.50"})
    assert Invoice.objects.get().state == "paid"


def test_a_new_client_gets_its_trading_account(traded):
    entries = {"member": traded.alfa.pk, "code": "C2", "person": "natural"}
    assert traded.staff.post(f"{list_url(Client)}add/", entries).status_code == 302
    assert TradingAccount.objects.get(code="ALFA/C2").client.person == "natural"
    assert traded.staff.post(f"{list_url(Client)}add/", entries).context["errors"]


def test_a_new_member_is_an_applicant(traded):
    membership = signed_in(make_user(None, Role.MEMBERSHIP))
    page = membership.post(
        f"{list_url(Member)}add/", {"code": "NEW", "name": "New JSC", "kind": "bank"}, follow=True
    )
    assert "New JSC" in words(page)
    assert Member.objects.get(code="NEW").status == "applicant"


def test_a_type_and_a_series_are_listed_only_with_their_terms(traded):
    kind = {"code": "OIL", "name": "Oil", "underlying": "other", "tick": "0,01", "tick_value": "5"}
    dated = {"valid_from": "2025-04-07", "guarantee": "100", "maintenance_pct": "80", "limit_rule": 2016}
    add = f"{list_url(ContractType)}add/"
    assert traded.staff.post(add, kind | terms()).status_code == 200
    assert traded.staff.post(add, kind | terms(dated)).status_code == 302
    oil, add = ContractType.objects.get(code="OIL"), f"{list_url(Series)}add/"
    series = {
        "code": "F_OIL",
        "contract_type": oil.pk,
        "execution_date": "2025-06-16",
        "starting_price": "70",
    }
    limit = terms({"valid_from": "2025-04-07", "price_limit": "5"})
    for faulty in (
        terms(),
        terms({"valid_from": "2025-04-07"}),
        limit | {"execution_date": "2025-04-04"},
        limit | {"execution_date": "9999-12-31"},
        limit | {"contract_type": ""},
    ):
        assert traded.staff.post(add, series | faulty).status_code == 200
    assert traded.staff.post(add, series | limit).status_code == 302
    assert Series.objects.get(code="F_OIL").terms_on(clock.today()).price_limit == 5


def test_a_limit_changes_from_a_day_to_come_and_never_for_the_past(cleared):
    cleared.clock.run_to("2025-04-08 09:00")
    series = Series.objects.get()
    old = {"id": series.terms.get().pk, "series": series.pk, "valid_from": "2025-04-07", "price_limit": "10"}

    def save(*rows):
        entries = {"execution_date": "2025-06-16", "decision": make_decision().pk}
        return cleared.staff.post(admin_url(series), entries | terms(*rows, initial=1))

    assert "have been in force" in words(save(old | {"price_limit": "12"}))
    assert "day that has passed" in words(save(old, {"valid_from": "2025-04-04", "price_limit": "12"}))
    assert save(old, {"valid_from": "2025-04-09", "price_limit": "12"}).status_code == 302
    approve_waiting()
    assert [series.terms_on(date(2025, 4, day)).price_limit for day in (8, 9)] == [10, 12]


def test_a_new_guarantee_contribution_needs_notice_and_is_announced(traded):
    kind = ContractType.objects.get()
    same = {"maintenance_pct": "75", "limit_rule": 2016}
    old = {"id": kind.terms.get().pk, "valid_from": "2025-04-07", "guarantee": "2000000", **same}

    def save(day):
        rows = terms(old, {"valid_from": day, "guarantee": "3000000", **same}, initial=1)
        entries = {"name": "Dollar", "underlying": "currency", "decision": make_decision("council").pk}
        return traded.staff.post(admin_url(kind), entries | rows)

    assert "FR 4" in words(save("2025-04-08"))
    assert kind.terms.count() == 1
    assert save("2025-05-05").status_code == 302
    approve_waiting()
    assert "New guarantee contribution for USDKZT" in words(traded.member.get("/notices/"))


def test_odd_addresses_break_nothing(traded):
    trades = list_url(Trade)
    for path in (
        "%00/change/",
        "?q=%00",
        "?trade_id=%00",
        "?day=x",
        f"?p={'9' * 30}",
        f"?series__id__exact={'9' * 30}",
    ):
        assert traded.staff.get(trades + path).status_code in (200, 302), path
    assert traded.staff.get(f"{SESSION}9999-12-31/preview/").status_code == 422
    assert traded.staff.get(f"{SESSION}0001-01-01/run/").status_code == 422


def test_trades_from_before_the_timetable_began_can_be_cleared(traded):
    trade("OLD", "ALFA", "BETA", 1, "500", at="2025-04-03 11:00")
    page = words(traded.staff.get(SESSION))
    assert "Session of 3 Apr 2025" in page
    assert "The timetable began after this day" in page
    assert "The next day to clear is 3 Apr 2025" in words(traded.staff.post(f"{SESSION}2025-04-07/run/"), 422)
    traded.staff.post(f"{SESSION}2025-04-03/run/")
    traded.clock.run_to("2025-04-07 16:00")
    assert [session.day.day for session in Session.objects.filter(state="completed")] == [7, 3]
