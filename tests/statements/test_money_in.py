from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from clearing.models import Payment
from clearing.money import payments
from clearing.statements import books, loading, readers, reconciliation, suspense
from clearing.statements.models import BankLine, Statement
from clearing.transfers import paying
from core import clock, texts
from core.files.source import Options, Source
from core.loads import running, services
from core.roles import Role
from members import invoices, ledger
from members.models import Invoice
from tests.statements.files import BETA, FORMATS, OURS, Pay, camt, one_c, table
from tests.support.clock import almaty
from tests.support.factories import api_client, make_user
from tests.support.market import make_trader
from tests.support.paperwork import fresh, refusal_of

START = 5_000_000  # ALFA's margin and contribution


def load(text):
    return loading.load(readers.read(Source(text.encode()))).lines[::-1]


def states(text):
    return [line.state for line in sorted(load(text), key=lambda line: line.pk)]


def gained(firm):
    return firm.margin - 3_000_000


def bill(member, amount):
    lines = [invoices.Line("Fee", Decimal(amount))]
    return invoices.issue(f"{member}{amount}", member, Invoice.Kind.FINE, "Fee", lines, clock.now())


def by_hand(firm, amount, when="2025-04-07 11:00", key="manual:ALFA:1"):
    return payments.receive(key, firm.member, Decimal(amount), "margin", received_at=almaty(when))


def test_payments_go_where_their_purpose_says(firm):
    invoice, account = bill(firm.member, 300), firm.add_account()
    pays = [
        Pay(100, "Margin, member ALFA", time="09:40"),
        Pay(200, "Кепілдік жарна USD/KZT", "", account.iban),
        Pay(300, f"Пеня за маржу, счет {invoice.number}"),
    ]
    assert states(camt(*pays)) == ["credited"] * 3
    assert Payment.objects.get(amount=100).received_at == almaty("2025-04-07 09:40")
    assert Payment.objects.get(amount=200).fund == "USDKZT"
    assert fresh(invoice).state == "paid"


def test_what_is_unclear_waits_in_suspense(firm):
    theirs, ours = bill(make_trader("BETA", bin=BETA), 50), bill(firm.member, 5)
    pays = [
        Pay(10, "По договору"),
        Pay(10, "Маржа и гарантийный взнос"),
        Pay(10, "Margin, member BETA"),
        Pay(10, bin="111111111111"),
        Pay(10, bin=BETA, iban=firm.add_account().iban),
        Pay(10, theirs.number),
        Pay(10, ours.number),
    ]
    assert states(one_c(*pays)) == ["suspense"] * 7
    assert (gained(firm), books.suspense().balance) == (0, 70)


@pytest.mark.parametrize(("first", "second"), [*permutations(FORMATS, 2), (camt, camt)])
def test_overlaps_credit_nothing_twice_but_twins_both_count(firm, first, second):
    load(first(Pay(100), Pay(100)))
    assert states(second(Pay(100), Pay(100), Pay(100))) == ["credited"]
    assert load(first(Pay(100), Pay(100))) == []
    assert gained(firm) == 300


def test_identical_payments_in_separate_files(firm):
    load(one_c(Pay(100)))
    assert states(one_c(Pay(100), opening=100)) == ["credited"]
    assert load(table(Pay(100), Pay(100))) == []
    load(camt(Pay(7, reference="A")))
    assert load(camt(Pay(7, reference="B"))) == []
    assert states(camt(Pay(7, reference="A"), opening=7)) == ["credited"]


def test_a_line_in_other_words_is_left_to_staff(firm):
    load(one_c(Pay(100)))
    (line,) = load(camt(Pay(100, "Marzha")))
    assert line.state == "suspense"
    suspense.dismiss(line, "The same payment")
    assert states(table(Pay(100), Pay(100, "Marzha"))) == ["credited"]
    assert (gained(firm), books.suspense().balance) == (200, 0)


def test_a_payment_recorded_by_hand_answers_for_one_line(firm):
    by_hand(firm, 100)
    invoice = invoices.pay(bill(firm.member, 30), Decimal(30), "by-hand")
    assert states(one_c(Pay(100), Pay(100), Pay(30, invoice.number))) == ["matched", "credited", "matched"]
    assert gained(firm) == 200


def test_one_recorded_under_another_day_is_left_to_staff(firm):
    payment = by_hand(firm, 100)
    (line,) = load(camt(Pay(100), day="2025-04-04", opening=START))
    assert line.state == "suspense"
    assert refusal_of(suspense.match, line, [])[0] == "wrong_total"
    assert suspense.match(line, [payment.entry]).state == "matched"
    assert (gained(firm), books.suspense().balance) == (100, 0)
    assert [item.amount for item in reconciliation.reconcile().items] == [100]
    load(camt(opening=START + 100))
    assert reconciliation.reconcile().items == []


def test_an_unknown_payer_does_not_hide_a_record_by_hand(firm):
    payment = by_hand(firm, 100)
    (line,) = load(camt(Pay(100, bin="")))
    assert line.state == "suspense"
    assert str(payment.entry) in texts.show(line.outcome)


def test_staff_assign_a_part_and_return_the_rest(firm, exchange_clock):
    (line,) = load(camt(Pay(100, "?", time="09:15"), opening=START))
    exchange_clock.set("2025-04-08 12:00")
    part = suspense.target(line, firm.member, "margin", Decimal(60))
    assert [suspense.assign(line, part, "a").held for _retry in range(2)] == [40, 40]
    assert refusal_of(suspense.assign, line, part, "b")[0] == "not_in_suspense"
    assert Payment.objects.get(amount=60).received_at == almaty("2025-04-07 09:15")
    suspense.send_back(line, "Overpaid")
    assert states(camt(Pay(-40, "Возврат"), day="2025-04-08", opening=START + 100)) == ["matched"]
    assert (gained(firm), reconciliation.reconcile().items) == (60, [])


def test_payouts_are_matched_and_may_come_back(firm, exchange_clock):
    iban = firm.add_account().iban
    first, _second = (firm.transfer(amount).payouts.get() for amount in (500, 700))
    exchange_clock.set("2025-04-08 12:00")
    paying.pay_accepted(date(2025, 4, 8))
    words = f"Возврат маржи, поручение {first.reference}"
    pays = [Pay(-500, words), Pay(-700, "", iban=iban), Pay(-9, "Комиссия", ""), Pay(500, words)]
    assert states(one_c(*pays, day="08.04.2025")) == ["matched", "matched", "unexplained", "credited"]
    assert (fresh(first.order).state, gained(firm)) == ("returned", -700)


def test_reversals(firm):
    first = [Pay(1), Pay(2, "?"), Pay(3)]
    load(camt(*first[:2], opening=START))
    undone = [Pay(-pay.amount, pay.purpose, reversal=True) for pay in first]
    assert states(camt(*first, *undone, opening=START)) == ["reversed"] * 4
    assert (gained(firm), books.suspense().balance) == (0, 0)
    assert reconciliation.reconcile().items == []


def test_the_reconciliation_accounts_for_the_whole_difference(firm):
    by_hand(firm, 70)
    load(camt(Pay(100), Pay(-9, "Charge"), day="2025-04-03", opening=START + 5))
    load(camt(Pay(20, "?"), opening=START + 1096))
    found = reconciliation.reconcile()
    assert [item.amount for item in found.items] == [5, -9, -70, 1000]
    assert (found.difference, found.ledger) == (926, -ledger.correspondent().balance)


def test_another_account_or_a_day_to_come_is_refused(firm):
    for write in FORMATS:
        assert refusal_of(load, write(Pay(1)).replace(OURS, "KZ00990KZT0000000999"))[0] == "wrong_account"
    assert refusal_of(load, camt(Pay(1), day="2025-04-08"))[0] == "future_line"
    assert not Statement.objects.exists()


def test_the_preview_says_who_gets_what_and_books_nothing(firm):
    file = SimpleUploadedFile("s.xml", camt(Pay(100), Pay(50), Pay(7, "?")).encode())
    sent = services.submit("bank-statement", file, make_user(), Options(), preview=True)
    running.run(sent.pk)
    facts = {texts.show(label): texts.show(value)[:4] for label, value in fresh(sent).facts}
    assert (facts["ALFA · Margin"], facts["In suspense"]) == ("150.", "7.00")
    assert (gained(firm), BankLine.objects.count()) == (0, 0)


def test_staff_pages(firm, client):
    (line,) = load(camt(Pay(100, "&lt;b>?"), opening=START))
    payment = by_hand(firm, 100)
    client.force_login(make_user())
    statement = Statement.objects.get().pk
    for address in [
        reverse("admin:reconciliation"),
        reverse("admin:statements_statement_change", args=[statement]),
        reverse("admin:statements_bankline_changelist", query={"statements__id__exact": statement}),
        *(reverse(f"admin:statements_bankline_{page}", args=[line.pk]) for page in ("change", "assign")),
    ]:
        page = client.get(address).text
        assert str(line) in page
        assert "<b>?" not in page
    client.post(reverse("admin:statements_bankline_match", args=[line.pk]), {"entries": [payment.entry_id]})
    assert fresh(line).state == "matched"


def test_the_api(firm):
    (line,) = load(camt(Pay(100, "?"), opening=START))
    invoice, staff = bill(firm.member, 100), api_client(make_user())
    address = f"/api/v1/bank-lines/{line.pk}/assign/"
    body = {"key": "k", "member": "ALFA", "purpose": "invoice", "invoice": invoice.pk}
    assert api_client(firm.operator).get("/api/v1/bank-lines/").status_code == 403
    assert api_client(make_user(None, Role.AUDITOR)).post(address, body).status_code == 403
    assert len(staff.get("/api/v1/bank-lines/?state=suspense").json()["results"]) == 1
    assert staff.post(address, body | {"member": "NONE"}).status_code == 400
    assert staff.post(address, body).json()["state"] == "credited"
    assert fresh(invoice).state == "paid"
    found = staff.get(f"/api/v1/bank-statements/{Statement.objects.get().pk}/reconciliation/").json()
    assert (found["difference"], found["items"]) == ("0.00", [])
