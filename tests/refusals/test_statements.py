"""A statement that could be misread is refused, and a line that could be miscredited waits."""

from decimal import Decimal
from itertools import permutations

import pytest

from clearing.statements import books, layouts, loading, readers, suspense
from clearing.statements.models import BankLine
from clearing.statements.readers import headers
from clearing.statements.readers.headers import Layout
from core.files.source import Source
from members import ledger
from members.approvals import postings
from members.models import Entry
from tests.refusals.support import code_of, codes_during, refused
from tests.statements.files import ALFA, BETA, OURS, Pay, camt, mt940, one_c, table
from tests.statements.test_doubts import bare
from tests.statements.test_money_in import START, bill, by_hand, gained, load
from tests.support.approving import approve_waiting
from tests.support.factories import api_client, make_user
from tests.support.market import make_trader
from tests.support.paperwork import fresh

PAY, ROW = Pay(100), f"100;{ALFA};Маржа"
UNREADABLE = [
    ("wrong_currency", camt(PAY).replace('"KZT"', '"USD"')),
    ("wrong_currency", one_c(PAY).replace("Сумма=", "Валюта=USD\r\nСумма=")),
    ("wrong_currency", table(PAY).replace("Валюта: KZT", "Валюта: USD")),
    ("wrong_currency", mt940(PAY).replace("250407KZT", "250407USD")),
    ("empty_cell", one_c(PAY).replace("Сумма=100", "Сумма=")),
    ("repeated_field", one_c(PAY).replace("Сумма=100", "Сумма=100\r\nСумма=900")),
    ("cut_short", one_c(PAY).partition("КонецДокумента")[0]),
    ("no_direction", one_c(PAY).replace("Сумма=100", "СуммаПриход=100\r\nСуммаРасход=5")),
    ("no_direction", table(PAY).replace(";;100;", ";5;100;")),
    ("unknown_status", bare(f"{ROW};Код 17", columns=";Статус")),
    ("unknown_column", bare(f"{ROW};USD", columns=";Прочее")),
    ("extra_cells", table(Pay(100, "Маржа;R-1;штраф"))),
    ("unclear_scale", "Суммы в тысячах тенге\nСуммы в миллионах тенге\n" + table(PAY)),
    ("unbooked_rows", "Отклоненные платежи\n" + bare(ROW)),
    ("second_table", f"{bare(ROW)}\ndate;debit;bin;purpose\n2025-04-07;{ROW}"),
    ("broken_xml", camt(PAY).partition("</Ntry>")[0]),
    ("xml_doctype", camt(PAY).replace("<Document", '<!DOCTYPE Document [<!ENTITY sum "900">]><Document')),
    ("not_camt", camt(PAY).replace("BkToCstmrStmt", "BkToCstmrAcctRpt")),
    ("broken_mt940", mt940(PAY).replace(":61:2504", ":61:2513")),
    ("empty_statement", bare()),
]


@pytest.mark.parametrize(("code", "text"), UNREADABLE, ids=[code for code, _text in UNREADABLE])
def test_a_statement_that_could_be_misread(code, text):
    assert code_of(readers.read, Source(text.encode())) == code


@pytest.mark.parametrize(
    "roles",
    [
        ("date", "amount", "purpose", ""),
        ("date", "amount", "purpose", "amount"),
        ("date", "bin", "purpose", "party"),
    ],
)
def test_a_layout_says_what_each_column_holds_and_has_one_amount(roles):
    assert code_of(headers.check, Layout(tuple("ABCD"), roles)) == "bad_layout"


def test_one_header_is_read_in_one_way(db):
    first, swapped = (
        Layout(list("ABCD"), ["date", *sums, "purpose"]) for sums in permutations(["debit", "credit"])
    )
    layouts.save("One bank", first)
    assert refused(layouts.save, "Another", swapped) == "layout_exists"


def test_a_line_that_is_not_certain_reaches_no_member(firm):
    theirs, ours = bill(make_trader("BETA", bin=BETA), 50), [bill(firm.member, amount) for amount in (5, 6)]
    by_hand(firm, 18, "2025-04-04 11:00")
    lines = [
        ("unknown_payer", Pay(10, bin="991340010004")),
        ("unclear_purpose", Pay(12, "По договору")),
        ("unknown_invoice", Pay(50, theirs.number)),
        ("several_invoices", Pay(13, " ".join(invoice.number for invoice in ours))),
        ("own_payment", Pay(14, iban=OURS)),
        ("unknown_return", Pay(15, reversal=True)),
        ("maybe_recorded", Pay(18)),
        ("unknown_debit", Pay(-16)),
        ("unknown_reversal", Pay(-17, reversal=True)),
    ]
    codes, pays = zip(*lines, strict=True)
    assert codes_during(loading.load, readers.read(Source(camt(*pays).encode()))) == list(codes)
    assert (gained(firm), books.suspense().balance) == (18, 132)
    assert [fresh(invoice).outstanding for invoice in (theirs, *ours)] == [50, 5, 6]

    line = BankLine.objects.get(amount=50)
    for purpose, invoice in (("invoice", theirs), ("invoice", None), ("margin", ours[0])):
        assert refused(suspense.target, line, firm.member, purpose, invoice=invoice) == "bad_invoice"
    body = {"key": "k", "member": "ALFA", "purpose": "invoice", "invoice": theirs.pk}
    answer = api_client(make_user()).post(f"/api/v1/bank-lines/{line.pk}/assign/", body)
    assert (answer.json()["code"], fresh(line).held) == ("bad_invoice", 50)


def test_a_payment_that_the_file_puts_in_doubt_waits(firm):
    batch = camt(Pay(20), Pay(21), batch=True, day="2025-04-03")
    files = {
        "converted": batch.replace('"KZT">20<', '"USD">0.04<'),
        "for_another": one_c(Pay(5)).replace("Сумма=", f"ФактическийПлательщик={BETA}\r\nСумма="),
        "cut_purpose": one_c(Pay(6, "Оплата INV-00001\r\n2"), opening=5),
    }
    for code, text in files.items():
        assert code in codes_during(load, text)
    assert (gained(firm), books.suspense().balance) == (21, 20 + 5 + 6)


def test_a_payment_that_may_have_come_before_is_credited_once(firm):
    load(bare(ROW))
    assert "maybe_repeat" in codes_during(load, bare(ROW, f"7;{ALFA};Маржа"))
    assert "twice" in codes_during(load, bare(*[f"9;{ALFA};Маржа;R-1"] * 2, columns=";reference"))
    assert (gained(firm), books.suspense().balance) == (116, 109)


def test_a_storno_does_not_undo_a_manual_posting(firm):
    (line,) = load(camt(Pay(100, "?"), opening=START))
    postings.prepare(make_user(), ledger.correspondent(), ledger.reserve_fund(), Decimal(100), "Gift", "Deed")
    approve_waiting()
    suspense.match(line, [Entry.objects.latest("pk")])
    assert "not_undone" in codes_during(load, camt(Pay(-100, "?", reversal=True), opening=START + 100))
    assert (fresh(line).state, BankLine.objects.get(amount=-100).state) == ("matched", "unexplained")
    assert ledger.reserve_fund().balance == 100
