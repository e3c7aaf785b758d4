from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from clearing import intake
from clearing.models import Trade, TradingAccount
from clearing.money import accounts
from members import invoices, notices
from members.models import Invoice, Notice
from tests.pages.conftest import SERIES, signed_in, trade, words
from tests.support.clock import almaty
from tests.support.factories import make_user
from tests.support.market import deposit

CERTIFICATE = "/certificates/2025-04-07"


def make_invoice(member, description="Fees for March"):
    lines = [invoices.Line(description, Decimal("1234.50"))]
    due = almaty("2025-04-10 18:00")
    return invoices.issue(f"fee:{member}", member, Invoice.Kind.FUTURES_FEES, description, lines, due)


def test_the_first_page_says_what_to_pay_by_when_and_where(cleared, exchange_details):
    page = words(cleared.member.get("/"))
    for expected in ("Pay the margin top-up", "700,000.00 ₸", "By 8 Apr 2025, 10:00", "KZ91990KZT0000000001"):
        assert expected in page
    deposit(cleared.alfa, "250000")
    assert "450,000.00 ₸" in words(cleared.member.get("/"))
    deposit(cleared.alfa, "450000")
    assert "Pay the margin top-up" not in words(cleared.member.get("/"))


def test_a_certificate_explains_its_figures_and_keeps_them_after_payment(cleared):
    deposit(cleared.alfa, "700000")
    page = words(cleared.member.get(f"{CERTIFICATE}/"))
    for expected in (
        "700,000.00 ₸",
        "F_USDKZT2506: 100 × 20,000.00 ₸",
        "CR 12.4",
        "This margin call was met",
    ):
        assert expected in page


def test_a_clients_margin_is_explained_as_if_it_stood_alone(cleared):
    account = TradingAccount.objects.get(code="ALFA/C1")
    page = words(cleared.member.get(f"{CERTIFICATE}/accounts/{account.pk}/"))
    assert "F_USDKZT2506: 50 × 20,000.00 ₸" in page
    assert "50,000.00 ₸" in page


def test_no_page_names_the_other_side(cleared):
    paths = ["/", "/trades/", "/positions/", "/statement/", "/notices/", "/certificates/"]
    paths += [CERTIFICATE + part for part in ("/", "/accounts/", "/positions/", ".json")]
    for path in paths:
        page = words(cleared.member.get(path))
        assert "BETA" not in page, path


def test_another_members_rows_are_not_found(cleared):
    account = TradingAccount.objects.get(code="BETA/SECRET").pk
    notice, invoice = Notice.objects.filter(member=cleared.beta).first().pk, make_invoice(cleared.beta).pk
    shared = [
        f"{CERTIFICATE}/accounts/{account}/",
        f"/notices/{notice}/",
        f"/invoices/{invoice}/",
        f"/invoices/{invoice}.pdf",
    ]
    own_owner = signed_in(make_user(cleared.beta))
    for path in [
        *shared,
        *(f"/api/v1{path}" for path in shared),
        f"/positions/{account}/",
        f"/api/v1/accounts/{account}/positions/",
    ]:
        assert (cleared.member.get(path).status_code, own_owner.get(path).status_code) == (404, 200), path
    assert "T3" not in [
        row.trade_id for row in cleared.member.get("/trades/?account=BETA/SECRET").context["table"].rows
    ]


def test_trades_are_filtered_and_a_trade_within_the_firm_shows_both_sides(traded):
    trade("T4", "ALFA", "ALFA/C1", 1, "500", at="2025-04-07 10:45")
    trade("T5", "ALFA", "BETA", 1, "500")
    intake.cancel_trade(Trade.objects.get(pk="T5"))

    def shown(query=""):
        return [
            (row.trade_id, row.side) for row in traded.member.get(f"/trades/?{query}").context["table"].rows
        ]

    assert shown() == [("T1", "sell"), ("T4", "buy"), ("T4", "sell"), ("T2", "buy")]
    assert shown("account=alfa/c1&side=buy") == [("T2", "buy")]
    assert shown("state=cancelled") == [("T5", "buy")]
    assert shown("day=2025-04-04") == []
    assert (
        words(traded.member.get("/trades/?export=csv")).splitlines()[1]
        == "T1,10:30:00,ALFA,F_USDKZT2506,Sell,150,501.00,"
    )


def test_positions_include_trades_since_the_session(cleared):
    cleared.clock.run_to("2025-04-08 09:00")
    trade("T4", "ALFA/C1", "BETA", 7, "502", at="2025-04-08 08:59")
    net = cleared.member.get("/positions/").context["blocks"][0].rows[0]
    assert (net.carried, net.traded, net.net) == (-100, 7, -93)
    account = TradingAccount.objects.get(code="ALFA/C1")
    assert cleared.member.get(f"/positions/{account.pk}/").context["tables"][0].rows == [(SERIES, 57)]


def test_the_statement_carries_its_opening_balance(cleared):
    cleared.clock.run_to("2025-04-08 09:00")
    deposit(cleared.alfa, "700000")

    def totals(query):
        return [stat.value for stat in cleared.member.get(f"/statement/?{query}").context["blocks"][0].items]

    assert totals("") == [0, 2_100_000, 100_000, 2_000_000]
    assert totals("first_day=2025-04-08") == [1_300_000, 700_000, 0, 2_000_000]
    assert totals("last_day=2025-04-07") == [0, 1_400_000, 100_000, 1_300_000]
    assert totals("fund=USDKZT") == [0, 2_000_000, 0, 2_000_000]


def test_each_user_reads_notices_for_themselves(cleared):
    colleague, before = make_user(cleared.alfa), notices.unread_count(cleared.user)
    call = Notice.objects.get(member=cleared.alfa, kind="margin_call")
    assert "700,000.00 ₸" in words(cleared.member.get(f"/notices/{call.pk}/"))
    assert notices.unread_count(cleared.user) == before - 1
    cleared.member.post("/notices/")
    assert (notices.unread_count(cleared.user), notices.unread_count(colleague)) == (0, before)


def test_an_invoice_is_a_duty_and_its_words_stay_text(traded):
    invoice = make_invoice(traded.alfa, "<b>Fees</b>")
    for path in ("/", "/invoices/", f"/invoices/{invoice.pk}/"):
        page = words(traded.member.get(path))
        assert "&lt;b&gt;Fees" in page
        assert "1,234.50 ₸" in page


def test_odd_addresses_break_nothing(cleared):
    huge = "9" * 30
    for path, status in {
        "/certificates/2025-13-45/": 404,
        "/certificates/2025-04-08/": 404,
        f"{CERTIFICATE}.exe": 404,
        f"{CERTIFICATE}/accounts/{huge}/": 404,
        f"{CERTIFICATE}/positions/?q=%00": 200,
        "/trades/?day=0001-01-01&page=9999999": 200,
        "/trades/?account=%00&export=csv": 200,
        "/statement/?first_day=9999-12-31": 200,
        f"/notices/{huge}/": 404,
        "/api/v1/days/0001-01-01/trades/?series=%00": 400,
        "/api/v1/statement/?last_day=9999-12-31": 400,
    }.items():
        assert cleared.member.get(path).status_code == status, path


def test_a_large_members_pages_ask_no_more_of_the_database(traded):
    count = 120
    for number in range(count):
        accounts.register_client(traded.beta, f"K{number}")
    intake.report_trades(
        (n, f"B{n:03}", almaty("2025-04-07 11:40"), SERIES, f"BETA/K{n}", "BETA", 1, Decimal(502))
        for n in range(count)
    )
    deposit(traded.alfa, "5000000")
    traded.clock.run_to("2025-04-07 16:00")
    large = signed_in(make_user(traded.beta))

    def queries(client, path):
        with CaptureQueriesContext(connection) as made:
            client.get(path)
        return len(made)

    for path in ("/", "/trades/", "/positions/", f"{CERTIFICATE}/", f"{CERTIFICATE}/positions/"):
        assert queries(large, path) <= queries(traded.member, path) + 1, path
    assert "Rows 226–244 of 244" in words(large.get("/trades/?page=10"))
    assert "Rows 1–25 of 122" in words(large.get(f"{CERTIFICATE}/positions/"))


def test_an_account_that_no_session_has_seen_can_be_found(traded):
    assert [row.code for row in traded.member.get("/positions/").context["blocks"][1].rows] == [
        "ALFA",
        "ALFA/C1",
    ]
    assert [row.code for row in traded.member.get("/positions/?q=c1").context["blocks"][1].rows] == [
        "ALFA/C1"
    ]
    assert list(traded.member.get("/positions/?q=secret").context["blocks"][1].rows) == []
