import io
import json

from python_calamine import CalamineWorkbook

from clearing.documents import printed
from clearing.documents.contents import Contents
from clearing.models import CertificateFile
from clearing.session.run import preview_session, run_session
from core import clock, queueing
from core.files import pdf
from tests.support.factories import make_user

CERTIFICATE = "/certificates/2025-04-07"


def test_the_workbook_holds_every_part_as_numbers(cleared):
    book = CalamineWorkbook.from_filelike(io.BytesIO(cleared.member.get(f"{CERTIFICATE}.xlsx").content))
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert dict(sheets["Certificate"])["Top-up"] == 700_000
    assert [row[2:] for row in sheets["Margins by account"][1:]] == [
        [-150_000, 3_000_000],
        [50_000, 1_000_000],
    ]
    assert [(row[0], row[-1]) for row in sheets["Trades"][1:]] == [("T1", -150_000), ("T2", 50_000)]
    assert ["Initial margin", "CR 12.4"] in [[row[0], row[-1]] for row in sheets["Workings"]]


def test_the_json_file_is_the_apis_certificate_with_its_lists(cleared):
    whole = json.loads(cleared.member.get(f"{CERTIFICATE}.json").content)
    lists = {name: whole.pop(name) for name in ("accounts", "positions", "trades")}
    assert whole == cleared.member.get(f"/api/v1{CERTIFICATE}/").json()
    assert lists["accounts"] == cleared.member.get(f"/api/v1{CERTIFICATE}/accounts/").json()["results"]
    assert lists["positions"] == cleared.member.get(f"/api/v1{CERTIFICATE}/positions/").json()["results"]
    assert lists["trades"] == cleared.member.get("/api/v1/days/2025-04-07/trades/").json()["results"]
    assert (whole["top_up"], whole["prices"][0]["price"], len(lists["trades"])) == ("700000.00", "502.00", 2)


def test_a_pdf_is_made_once_and_is_the_same_for_staff(cleared):
    first = cleared.member.get(f"{CERTIFICATE}.pdf").content
    cleared.clock.set("2025-04-07 17:00")
    certificate = cleared.alfa.certificates.get()
    assert first.startswith(b"%PDF")
    assert cleared.staff.get(f"/admin/certificates/{certificate.pk}.pdf").content == first
    assert cleared.member.get(f"/admin/certificates/{certificate.pk}.pdf").status_code == 302


def test_a_pdf_says_when_it_leaves_rows_out(cleared, monkeypatch):
    monkeypatch.setattr(printed, "PDF_ROWS", 1)
    monkeypatch.setattr(
        pdf, "render", lambda title, blocks, subtitle: str([block.data() for block in blocks])
    )
    said = printed.certificate_pdf(Contents(cleared.alfa.certificates.get()))
    assert "the first 1 of 2 rows" in said
    assert "'T1'" in said
    assert "'T2'" not in said


def test_workers_make_the_files_in_the_users_languages(traded, django_capture_on_commit_callbacks):
    make_user(traded.alfa, language="kk")
    with django_capture_on_commit_callbacks(execute=True):
        run_session(clock.today())
    made = CertificateFile.objects.values_list("certificate__member__code", "language", "format")
    assert sorted(made) == [("ALFA", language, kind) for language in ("en", "kk") for kind in ("pdf", "xlsx")]


def test_previews_and_simulations_queue_no_files(traded, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True) as queued:
        preview_session(clock.today())
        with queueing.suspended():
            run_session(clock.today())
    assert queued == []
