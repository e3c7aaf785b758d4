import io
import zipfile
from dataclasses import replace

import pytest

from clearing.loaders import TRADE_COLUMNS
from core.files import limits, work
from core.files.source import Options, Source
from core.files.tables import Table
from core.loads.kinds import KINDS
from core.refusals import Refusal
from tests.files.samples import CLEAN, HEADER, ROWS, read, workbook

TITLES = HEADER.strip().split(",")
NO_TIME = replace(work.UPLOADS, seconds=0.05)


def rewritten(data, part, change, method=zipfile.ZIP_DEFLATED):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(output, "w", method) as copy:
        for name in source.namelist():
            content = source.read(name).decode()
            copy.writestr(name, change(content) if name.endswith(part) else content)
    return output.getvalue()


def with_sheet_xml(xml):
    return rewritten(
        workbook([TITLES]), "sheet1.xml", lambda sheet: sheet.replace("</sheetData>", f"{xml}</sheetData>")
    )


def refusal_of(source):
    with pytest.raises(Refusal) as raised:
        list(Table(source, TRADE_COLUMNS).batches())
    return raised.value


@pytest.mark.parametrize("rows", [[ROWS[1]], [ROWS[1][:4]], [[]] * 70 + [ROWS[1]], [[None, None, *ROWS[1]]]])
def test_rows_that_run_on_to_another_sheet_refuse_the_file(rows):
    refusal = refusal_of(Source(workbook([TITLES, ROWS[0]], rows)))
    assert refusal.code == "unread_sheet"
    assert f"“Sheet2” has data in row {len(rows)}" in str(refusal)


def test_rows_on_a_hidden_sheet_refuse_the_file_until_a_sheet_is_named():
    book = workbook([TITLES, ROWS[0]], [TITLES, ROWS[1]])
    book = rewritten(
        book, "workbook.xml", lambda xml: xml.replace('name="Sheet2"', 'name="Old" state="hidden"')
    )
    assert "The hidden sheet “Old” has data in row 2" in str(refusal_of(Source(book)))
    assert read(book, sheet="Sheet1") == ROWS[:1]


@pytest.mark.parametrize(("other", "sheet"), [([["Made on", "7 April 2025"]], ""), ([ROWS[1]], "Sheet1")])
def test_a_sheet_that_is_passed_over_is_named(other, sheet):
    source = Source(workbook([TITLES, ROWS[0]], other, []), options=Options(sheet=sheet))
    assert len(list(Table(source, TRADE_COLUMNS).rows())) == 1
    assert source.unread_sheets == ["Sheet2"]


@pytest.mark.parametrize(
    ("kind", "first", "second"),
    [
        ("clients", [["person", "resident"], ["natural", "yes"]], [["natural", "no"]]),
        ("bank-statement", [["date", "credit", "purpose"], ["2025-04-07", 5, "x"]], [["2025-04-07", 6]]),
    ],
)
def test_no_kind_of_file_drops_a_second_sheet(kind, first, second):
    with pytest.raises(Refusal, match="“Sheet2” has data in row 1"):
        KINDS[kind].read(Source(workbook(first, second)))


def test_sheets_that_name_one_part_are_refused():
    book = rewritten(workbook([TITLES], []), "workbook.xml", lambda xml: xml.replace("rId2", "rId1"))
    assert refusal_of(Source(book)).code == "unreadable_file"


def test_a_packing_whose_size_cannot_be_trusted_is_refused():
    assert (
        refusal_of(Source(rewritten(workbook([TITLES]), "", str, zipfile.ZIP_BZIP2))).code
        == "unreadable_file"
    )


def test_shared_strings_are_limited_by_the_memory_that_they_take():
    strings = f"<si><t>{'a' * 1999}😀</t></si>" * 2500
    book = rewritten(workbook([TITLES]), "Strings.xml", lambda xml: xml.replace("</sst>", f"{strings}</sst>"))
    assert read(book) == []
    assert refusal_of(Source(book).from_member()).code == "workbook_too_large"


def test_endless_new_names_are_refused():
    book = with_sheet_xml("".join(f"<a{number}/>" for number in range(limits.XML_NAMES)))
    assert refusal_of(Source(book)).code == "workbook_too_large"


def test_a_members_file_has_smaller_limits():
    assert refusal_of(Source(b"a\n" * 2**20 + b"a").from_member()).code == "file_too_large"
    book = with_sheet_xml(" " * limits.MEMBER_UNPACKED_BYTES)
    assert refusal_of(Source(book).from_member()).code == "workbook_too_large"


@pytest.mark.parametrize(
    "make",
    [
        lambda: with_sheet_xml("<a/>" * 3_000_000),
        lambda: (HEADER + ",,,,,,\n" * 1_000_000).encode(),
        lambda: (HEADER + ('"\n",' + "," * 100) * 300_000).encode(),
    ],
    ids=["empty elements", "empty rows", "one row over many lines"],
)
def test_reading_stops_when_its_time_is_spent(make):
    assert refusal_of(Source(make(), work=work.Work(NO_TIME))).code == "too_much_work"


def test_reading_stops_when_it_takes_too_much_memory(monkeypatch):
    source = Source(CLEAN.encode())
    peak = work._peak_bytes()
    monkeypatch.setattr(work, "_peak_bytes", lambda: peak + limits.MEMORY_BYTES)
    assert "too much memory" in str(refusal_of(source))


def test_a_reader_that_never_looks_up_and_swallows_errors_is_stopped_too():
    def spin(source):
        for number in range(10**8):
            try:
                str(number)
            except Exception:
                continue

    with pytest.raises(work.Stopped):
        replace(KINDS["bank-statement"], reader=spin).read(Source(b"", work=work.Work(NO_TIME)))


@pytest.mark.parametrize(
    ("allowance", "megabytes", "in_workbook", "is_read"),
    [
        (work.UPLOADS, 70, False, True),
        (work.UPLOADS, 35, True, False),
        (work.COMMANDS, 35, True, True),
        (work.COMMANDS, 1, True, False),
        (work.MEMBERS, 70, False, False),
    ],
)
def test_a_million_sound_rows_earn_time_only_in_the_exchanges_large_files(
    monkeypatch, allowance, megabytes, in_workbook, is_read
):
    monkeypatch.setattr(work, "thread_time", iter([0, 30]).__next__)
    meter = work.Work(allowance)
    meter.resume()
    meter.earn(1_000_000, megabytes * limits.MEGABYTE, in_workbook=in_workbook)
    try:
        meter.check_now()
    except work.Stopped:
        assert not is_read
    else:
        assert is_read
