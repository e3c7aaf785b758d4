import re
from datetime import date
from decimal import Decimal

import pytest

from clearing.statements import readers
from clearing.statements.rules import purposes
from core.files.export import table_response
from core.files.source import Source
from core.refusals import Refusal
from tests.statements.files import ALFA, BETA, FORMATS, OURS, Pay, camt, one_c, table

PAYS = [Pay("1500.25", "Кепілдік жарна"), Pay(-400, "Возврат", BETA)]
READ = [(Decimal("1500.25"), ALFA, "Кепілдік жарна"), (-400, BETA, "Возврат")]


def read(text, encoding="utf-8"):
    return readers.read(Source(text.encode(encoding)))


def gist(content):
    return [(each.amount, each.bin, each.purpose) for each in content.movements]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "kz1048"])
@pytest.mark.parametrize("write", FORMATS)
def test_every_format_reads_alike(write, encoding):
    content = read(write(*PAYS, opening=100), encoding)
    assert gist(content) == READ
    assert (content.accounts, content.opening, content.closing) == ({OURS}, 100, Decimal("1200.25"))
    assert content.period == (date(2025, 4, 7),) * 2


@pytest.mark.parametrize("version", [2, 4, 8, 13])
def test_camt_batches_in_any_version_and_prefix(version):
    text = camt(PAYS[0], Pay(400, "Margin", BETA), version=version, batch=True)
    prefixed = re.sub(r"<(/?)(?=[A-Z])", r"<\1c:", text).replace("xmlns=", "xmlns:c=")
    assert gist(read(text)) == gist(read(prefixed)) == [READ[0], (400, BETA, "Margin")]


def test_a_pending_entry_is_left_out():
    content = read(camt(Pay(5), Pay(7, status="PDNG")))
    assert ([each.amount for each in content.movements], content.pending) == ([5], [7])


def test_a_workbook_with_running_balances_and_the_newest_line_first():
    rows = [[date(2025, 4, 8), -30, int(BETA), "Fee", 120], [date(2025, 4, 7), 50, ALFA, "Margin", 150]]
    data = b"".join(table_response("s", ["Date", "Amount", "BIN", "Purpose", "Balance"], rows, "xlsx"))
    content = readers.read(Source(data))
    assert gist(content) == [(-30, BETA, "Fee"), (50, ALFA, "Margin")]
    assert (content.opening, content.closing) == (100, 120)


def test_dated_balances_and_accountants_negatives():
    rows = ["date,amount,purpose", "2025-04-07,10,Opening balance", "2025-04-07,(4),a", "2025-04-07,1-,b"]
    content = read("\n".join([*rows, "2025-04-07,5,Closing balance"]))
    assert (gist(content), content.closing) == ([(-4, "", "a"), (-1, "", "b")], 5)


SUMMARY = "<TxsSummry><TtlCdtNtries><Sum>9</Sum></TtlCdtNtries></TxsSummry></Stmt>"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *(
            (write(*PAYS).replace("1100.25", "1100.26").replace("1100,25", "1,00"), "does not add up")
            for write in FORMATS
        ),
        (camt(*PAYS).replace("</Stmt>", SUMMARY), "TtlCdtNtries/Sum"),
        (camt(*PAYS, batch=True).replace("1500.25", "1500"), "Ntry/Amt"),
        (one_c(*PAYS).replace("КонецРасчСчет", "ВсегоСписано=1\nКонецРасчСчет"), "ВсегоСписано"),
        (table(*PAYS) + "Итого;;400;1500", "Кредит"),
        (camt(*PAYS).replace('"KZT"', '"USD"'), "USD"),
        (one_c(*PAYS).replace("Сумма=", "Валюта=USD\nСумма="), "USD"),
        (table(*PAYS).replace(": KZT", ": USD"), "USD"),
        (table(*PAYS).replace(";1500.25", ";много"), "Row 5"),
        (camt(*PAYS)[:-40], "cut short"),
        (one_c(*PAYS)[:-40], "cut short"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "no DTD"),
        ("<a>" * 40, "32 levels"),
        ("<Document/>", "not a camt.053"),
        (table(*[Pay(1)] * 5001), "shorter period"),
    ],
    ids=lambda value: value[:12],
)
def test_a_refusal_names_its_cause(text, words):
    with pytest.raises(Refusal) as caught:
        read(text)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("purpose", "expected"),
    [
        ("Взнос на маржевой счет", (True, False, False)),
        ("Мaржа", (True, False, False)),
        ("маржалық шотқа", (True, False, False)),
        ("Кепiлдiк жарна", (False, True, False)),
        ("GUARANTEE contribution", (False, True, False)),
        ("Пеня за просрочку маржи", (True, False, True)),
        ("Marginal notes", (False, False, False)),
    ],
)
def test_purposes(purpose, expected):
    reading = purposes.read(purpose)
    assert (reading.margin, reading.guarantee, reading.something_else) == expected
