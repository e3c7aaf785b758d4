"""Returns, repeats, doubtful lines, and layouts that staff match."""

import re
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from clearing.models import Payment
from clearing.money import payments, returns
from clearing.statements import books, readers, reconciliation, suspense
from clearing.statements.models import BankLine, SavedLayout
from clearing.statements.rules import purposes
from clearing.transfers import receipts
from core.files.source import Source
from core.loads.services import load_now
from core.refusals import Refusal
from kase_portal.search.results import search
from members import ledger
from tests.statements.files import ALFA, BETA, FORMATS, OURS, Pay, camt, mt940, one_c
from tests.statements.test_money_in import START, bill, gained, load, states
from tests.support.factories import make_user
from tests.support.market import make_trader
from tests.support.paperwork import fresh, refusal_of

UNKNOWN_LAYOUT = (
    f"Когда;Сколько;Ход;Чей;За что\n07.04.2025;5,00;П;{ALFA};Маржа\n07.04.2025;2,00;Р;;Услуги".encode()
)


def bare(*rows, columns=""):
    return "\n".join([f"date;amount;bin;purpose{columns}", *(f"2025-04-07;{row}" for row in rows)])


@pytest.mark.parametrize(("write", "order"), list(zip(FORMATS, [1, -1, 1, -1], strict=True)))
def test_a_storno_undoes_its_payment_whichever_comes_first(firm, write, order):
    files = [write(Pay(100), Pay(5), opening=START), write(Pay(-100, reversal=True), opening=START + 105)]
    for text in files[::order]:
        load(text)
    assert (gained(firm), BankLine.objects.filter(state="reversed").count()) == (5, 2)


def test_a_return_undoes_all_that_staff_assigned(firm):
    invoice = bill(firm.member, 30)
    (line,) = load(camt(Pay(100, "?"), opening=START))
    suspense.assign(line, suspense.target(line, firm.member, "margin", Decimal(50)), "a")
    suspense.assign(line, suspense.target(line, firm.member, "invoice", Decimal(30), invoice=invoice), "b")
    assert states(camt(Pay(-100, "?", reversal=True), opening=START + 100)) == ["reversed"]
    assert (gained(firm), books.suspense().balance, fresh(invoice).outstanding) == (0, 0, 30)
    assert reconciliation.reconcile().items == []


def test_a_return_follows_a_payment_that_was_moved(firm):
    other = make_trader("OTHER", "7")
    load(camt(Pay(100), opening=START))
    user = make_user(firm.member)
    assert search("маржа", user).hits
    returns.move(Payment.objects.get(amount=100), other, "moved")
    assert not search("Маржа", user).hits
    assert states(camt(Pay(-100, reversal=True), opening=START + 100)) == ["reversed"]
    assert (gained(firm), ledger.margin_balance(other)) == (0, 7)


def test_an_amount_alone_takes_no_members_money(firm):
    load(camt(Pay(100)))
    assert states(camt(Pay(-100, bin="", reversal=True), opening=100)) == ["unexplained"]
    assert gained(firm) == 100


@pytest.mark.parametrize("write", [camt, mt940])
def test_our_own_payment_is_never_credited(firm, write):
    assert states(write(Pay(100, iban=OURS))) == ["suspense"]


def test_a_likeness_that_nothing_proves_waits(firm):
    load(bare(f"100;{ALFA};Маржа"))
    assert states(bare(f"100;{ALFA};Маржа", f"7;{ALFA};Маржа")) == ["suspense", "credited"]
    load(bare(f"9;{ALFA};Маржа;15", columns=";Номер документа"))
    assert states(bare(f"9;{ALFA};Маржа;15", f"9;{ALFA};Маржа;16", columns=";Номер документа")) == [
        "credited"
    ]


def test_after_a_missing_statement_an_equal_line_waits(firm):
    load(one_c(Pay(100)))
    assert states(one_c(Pay(100), opening=700)) == ["suspense"]


def test_equal_balances_leave_no_room_for_a_batch_in_one_sum(firm):
    load(camt(Pay(100), Pay(200), batch=True))
    assert states(one_c(Pay(300))) == ["suspense"]


def test_a_line_pasted_twice_is_credited_once(firm):
    line = f"100;{ALFA};Маржа;R-1"
    assert sorted(states(bare(line, line, columns=";reference"))) == ["credited", "suspense"]


def test_balances_that_agree_by_chance_lose_no_payment(firm):
    load(one_c(Pay(100, number="15")))
    assert states(one_c(Pay(100, number="16"))) == ["suspense"]

    load(camt(Pay(7), opening=100))
    load(camt(Pay(7, reference="R-2"), opening=100))
    load(camt(Pay(7), Pay(-7, "Услуги", bin=""), Pay(7, reference="R-2"), opening=100))
    assert gained(firm) == 114


def test_a_payment_made_again_after_its_return(firm):
    load(camt(Pay(100, reference="R-1"), Pay(-100, reference="R-2", reversal=True)))
    assert states(camt(Pay(100, reference="R-3"))) == ["credited"]


@pytest.mark.parametrize(
    ("pieces", "joined"),
    [
        (["Маржа за апр", "ель"], ("Маржа за апрель", False)),
        (["Оплата счета", " INV-000012"], ("Оплата счета INV-000012", False)),
        (["Маржа", "штраф"], ("Маржа штраф", False)),
        (["Взнос: маржа", "штраф"], ("Взнос: маржаштраф", True)),
        (["INV-00001", "2"], ("INV-00001 2", True)),
    ],
)
def test_pieces_of_a_purpose(pieces, joined):
    assert purposes.join(pieces, [12]) == joined


def test_a_purpose_cut_inside_an_invoices_number():
    content = readers.read(Source((Path(__file__).parent / "cases/camt-ustrd-cut-at-140.xml").read_bytes()))
    assert [(purposes.read(line.purpose).invoices, line.doubt) for line in content.movements] == [([12], "")]


def test_mt940_in_envelopes_and_pages():
    long = "Маржа " + "по договору о клиринге " * 5
    pages = [mt940(Pay(7), opening=5).replace("60F", "60M"), mt940(Pay(5, long)).replace("62F", "62M")]
    text = "".join("{1:F01TESTKZKAAXXX}{4:\r\n" + page.replace("\r\n-\r\n", "\r\n-}") for page in pages)
    content = readers.read(Source(text.encode()))
    assert [(line.amount, line.purpose) for line in content.movements] == [(5, long.strip()), (7, "Маржа")]
    for old, new, cause in [
        ("KZT0,", "USD0,", "USD"),
        (":61:2504", ":61:2513", "MT940"),
        (":62F:", ":64:", "62F"),
    ]:
        with pytest.raises(Refusal, match=cause):
            readers.read(Source(text.replace(old, new).encode()))


def test_field_86_is_read_whole_and_for_the_other_party():
    details = f"/BENM//IDN/991349000006/ORDP//IDN/{ALFA}/ASSIGN/Маржа" + "\r\nпо договору" * 12 + " штраф"
    text = re.sub(r"(?s):86:.*?(?=\r\n:62F)", f":86:{details}", mt940(Pay(5)))
    (line,) = readers.read(Source(text.replace("\r\n-", "\r\n:86:Конец\r\n-").encode())).movements
    assert (line.bin, line.purpose) == (ALFA, "Маржа" + " по договору" * 12 + " штраф")


def test_a_known_reference_is_not_recorded_again(firm):
    other = make_trader("BETA", bin=BETA)
    entered = {"amount": Decimal(100), "purpose": "margin"}
    load(camt(Pay(5, reference="TMP-1")))
    load(camt(Pay(5, reference="FIN-1")))
    first = payments.receive_by_hand("BK-7", firm.member, **entered)
    assert payments.receive_by_hand("BK-7", firm.member, **entered) == first
    for reference in ("TMP-1", "fin-1", "BK-7", "bk-7 "):
        assert refusal_of(payments.receive_by_hand, reference, other, **entered)[0] == "reference_known"
    assert (receipts.unconfirmed(firm.member), receipts.unconfirmed(other)) == (100, 0)

    assert states(camt(Pay(100, reference="BK-7"), opening=5)) == ["matched"]
    assert receipts.unconfirmed(firm.member) == 0


def test_staff_match_a_layout_once(firm, client):
    def send(**entries):
        file = SimpleUploadedFile("s.csv", UNKNOWN_LAYOUT)
        return client.post(reverse("admin:statement_layout"), {"bank": "Үлгі", "file": file, **entries})

    assert load_now("bank-statement", Source(UNKNOWN_LAYOUT)).code == "no_header"
    client.force_login(make_user())
    assert "Say what the column “Когда” holds" in send(_preview="1").text
    roles = {
        f"column_1_{at}": role for at, role in enumerate(["date", "amount", "direction", "bin", "purpose"])
    }
    assert "came in or went out" in send(**roles).text
    roles |= {"credit_words": "П", "debit_words": "Р"}
    assert "2.00" in send(_preview="1", **roles).text
    assert not SavedLayout.objects.exists()

    assert "Сколько" in client.get(send(**roles).url).text
    assert load_now("bank-statement", Source(UNKNOWN_LAYOUT)).state == "loaded"
    assert (gained(firm), sorted(BankLine.objects.values_list("amount", flat=True))) == (5, [-2, 5])
