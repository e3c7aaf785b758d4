import io
import zipfile
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.files import limits
from core.files.faults import FaultyRows
from core.refusals import Refusal
from tests.files.samples import CLEAN, HEADER, ROWS, read, workbook

RUSSIAN = (
    "Реестр сделок за 7 апреля\r\n\r\n"
    "№ сделки;ДАТА;Время;Серия;Покупатель;Продавец;Кол-во;Цена, тенге\r\n"
    "1001;07.04.2025;10:02:11;F_USDKZT2506;alfa;ВЕТА;100;521,35\r\n"
    ";;;;;;;\r\n"
    "1002;07.04.2025;10:47:03; F_USDKZT2506 ;BETA;ALFA / C1;1\xa0250;5 611,30\r\n"
    "Итого;;;;;;1 350;\r\n"
)
KAZAKH = CLEAN.replace(HEADER, "Мәміле нөмірі,Уақыты,Серия,Сатып алушы,Сатушы,Саны,Бағасы\n")
TITLES = HEADER.strip().split(",")
SAVED_AS = {
    "clean": CLEAN,
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": KAZAKH.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": KAZAKH.encode("utf-16-le"),
    "windows-1251": RUSSIAN.encode("cp1251"),
    "dos": RUSSIAN.encode("cp866"),
    "kz-1048": KAZAKH.encode("kz1048"),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "utc": CLEAN.replace(" 10:02:11", "T05:02:11Z"),
    "excel's serial date": CLEAN.replace("2025-04-07 10:02:11", "45754.4181828704"),
    "float noise": CLEAN.replace("521.35", "521.35000000000002").replace("1001", "1001.0"),
    "commas in thousands": CLEAN.replace("1250,5611.3", '"1,250","5,611.30"'),
    "xlsx": workbook([TITLES, *ROWS]),
    "xlsx with a title and notes": workbook([["Notes"]], [["Trades"], [], TITLES, ROWS[0], [], ROWS[1]]),
    "xlsx of inline text": workbook([line.split(",") for line in CLEAN.split("\n")], constant_memory=True),
    "xlsx counted from 1904": workbook([TITLES, *ROWS], date_1904=True),
}


def refusal_of(content, **options):
    with pytest.raises(Refusal) as raised:
        read(content, **options)
    return raised.value


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved(way):
    assert read(SAVED_AS[way]) == ROWS


def test_a_date_with_two_readings_needs_its_order_stated():
    content = CLEAN.replace("2025-04-07", "04/07/2025")
    assert {fault.refusal.code for fault in refusal_of(content).faults} == {"ambiguous_date"}
    assert read(content, date_order="mdy") == ROWS
    assert read(content, date_order="dmy")[0][1].month == 7


def test_a_number_with_two_readings_needs_its_mark_stated():
    content = HEADER + '1,2025-04-07 10:00:00,F,A,B,5,"1,250"\n'
    assert refusal_of(content).faults[0].refusal.code == "ambiguous_number"
    assert read(content, decimal_mark="comma")[0][-1] == Decimal("1.25")
    assert read(content, decimal_mark="point")[0][-1] == 1250


def test_of_two_sheets_with_trades_one_must_be_named():
    content = workbook([TITLES, ROWS[0]], [TITLES, ROWS[1]])
    assert refusal_of(content).code == "ambiguous_sheet"
    assert read(content, sheet="sheet2") == ROWS[1:]


def test_every_fault_is_listed_by_the_files_own_row_and_header():
    content = RUSSIAN.replace("521,35", "дорого").replace("1\xa0250", "-5").replace("1002", "1,2E+17")
    found = [(fault.row, fault.column, fault.refusal.code) for fault in refusal_of(content).faults]
    assert found == [
        (4, "Цена, тенге", "bad_number"),
        (6, "№ сделки", "shortened_id"),
        (6, "Кол-во", "bad_quantity"),
    ]


def test_a_repeated_key_with_other_content_is_a_conflict():
    refusal = refusal_of(CLEAN.replace("1002", "1001"))
    assert (refusal.http_status, refusal.faults[0].row) == (409, 3)


def test_reading_stops_after_the_most_faults():
    refusal = refusal_of(HEADER + "1,never,F,A,B,1,1\n" * 5000)
    assert isinstance(refusal, FaultyRows)
    assert len(refusal.faults) == limits.FAULTS


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("", "empty_file"),
        ("a,b\n1,2\n", "no_header"),
        (CLEAN.replace("price", "cost"), "missing_columns"),
        (CLEAN.replace("price", "price,Price"), "repeated_column"),
        (CLEAN.replace("ALFA,", '"ALFA,'), "broken_quotes"),
        (CLEAN.replace("521.35", "521,35"), "faulty_rows"),
        (CLEAN[:-12], "faulty_rows"),
        (KAZAKH.encode() + b"\xff\n", "unknown_encoding"),
        (b"%PDF-1.7", "unreadable_file"),
        (workbook([TITLES, *ROWS])[:2000], "unreadable_file"),
        (CLEAN + "x" * 40_000, "line_too_long"),
        (CLEAN + "1," * 300, "too_many_columns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_a_file_that_cant_be_read_is_refused_by_its_cause(content, code):
    assert refusal_of(content).code == code


@pytest.mark.parametrize(
    ("limit", "value", "content", "code"),
    [
        ("FILE_BYTES", 100, CLEAN, "file_too_large"),
        ("ROWS", 2, CLEAN, "too_many_rows"),
        ("ROWS", 2, workbook([TITLES, *ROWS]), "too_many_rows"),
        ("UNPACKED_BYTES", 5000, workbook([TITLES, *ROWS]), "workbook_too_large"),
    ],
    ids=["bytes", "rows", "rows of a sheet", "unpacked bytes"],
)
def test_input_past_a_limit_is_refused(monkeypatch, limit, value, content, code):
    monkeypatch.setattr(limits, limit, value)
    refusal = refusal_of(content)
    assert (refusal.code, refusal.http_status) == (code, 413)


@pytest.mark.parametrize(
    ("sheet", "code"),
    [
        ("<a>" * 100 + "</a>" * 100, "workbook_too_large"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a/>', "unreadable_file"),
    ],
    ids=["deep nesting", "entities"],
)
def test_a_sheet_of_unusual_xml_is_refused(sheet, code):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook([TITLES]))) as source, zipfile.ZipFile(output, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, sheet if name.endswith("sheet1.xml") else source.read(name))
    assert refusal_of(output.getvalue()).code == code


@given(st.integers(0, 6), st.text(max_size=30) | st.text("0123456789.,:-+eE TZ/", max_size=30))
def test_any_cell_is_read_or_refused_and_spoils_no_other(place, cell):
    cells = CLEAN.split("\n")[1].split(",")
    cells[place] = '"{}"'.format(cell.replace('"', '""'))
    with suppress(Refusal):
        (row,) = read(HEADER + ",".join(cells))
        assert row[:place] + row[place + 1 :] == ROWS[0][:place] + ROWS[0][place + 1 :]
