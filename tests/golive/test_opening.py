import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse
from python_calamine import CalamineWorkbook

from clearing.documents.contents import Contents, payment_details
from clearing.makers.models import Appointment
from clearing.market import listing, positions
from clearing.models import Certificate, MarginCall, Series
from clearing.money import payments
from clearing.pages.causes import cause_blocks
from core import stage, texts
from core.files.faults import as_lines
from core.files.source import Source
from core.loads import running, services
from core.loads.models import Load
from core.models import Alert
from core.refusals import Refusal
from core.web import Note
from kase_portal.golive import SAMPLE
from kase_portal.golive.opening import checks, tables
from members import ledger
from members.banking.standing_orders import accounts_in_use
from members.models import Entry, Member, User
from repo.models import Deal, Instruction
from repo.settlement import closing
from tests.golive.folders import MORE, as_workbook, load, sample, write
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.clock import almaty
from tests.support.factories import make_user
from tests.support.market import make_trader

MEMBERS = "code,name,kind,bin,margin\nM1,Example Firm M1,bank,991340010004,3809152.54"


@pytest.fixture
def evening(db, exchange_clock):
    exchange_clock.set("2025-04-10 19:00")
    return exchange_clock


def why_refused(done):
    assert done.state == "refused"
    return "\n".join([texts.show(done.reason), *as_lines(done.faults)])


def test_the_sample_gives_its_certificates_calls_and_books_once(evening, tmp_path):
    call_command("load", "opening", str(SAMPLE / "opening"), stdout=io.StringIO())
    first = Certificate.objects.get(member__code="M1", day=date(2025, 4, 10))
    figures = (first.margin, first.variation_margin, first.initial_margin, first.top_up)
    assert figures == (Decimal("3809152.54"), 0, 5279856, Decimal("1470703.46"))
    calls = {call.member.code: call.due_at for call in MarginCall.objects.all()}
    assert calls == dict.fromkeys(["M1", "M2", "M3"], almaty("2025-04-11 10:00"))
    assert positions.account_positions(first.member)["M1/C2", "F_U1"] == -152
    assert abs(ledger.correspondent().balance) == Decimal("108600743.73")
    assert [type(block) for block in cause_blocks(Contents(first))] == [Note]
    assert dict(payment_details(first.day))["BIN"] == "991349000006"
    assert not Alert.objects.filter(cleared_at=None).exists()
    assert_books_hold()
    assert_verifies()
    with pytest.raises(Refusal, match="in the opening balances already"):
        payments.receive("old", first.member, Decimal(1), "margin", received_at=almaty("2025-04-10 11:00"))
    payments.receive("new", first.member, first.top_up, "margin", received_at=almaty("2025-04-10 17:00"))
    assert MarginCall.objects.get(member=first.member).state == "met"
    assert "only into one that has cleared no day" in why_refused(load(sample(), tmp_path))


def test_a_workbook_brings_people_banks_makers_and_repos_that_go_on(evening):
    contract_types = "code,tick,tick_value,guarantee,maintenance_pct,underlying\n"
    contract_types += "USDKZT,0.01,10,2000000,75,currency\nINKASE,0.1,5,1000000,80,index"
    book = sample(**MORE, contract_types=contract_types, market_makers="member,series\nM4,F_I1")
    done = services.load_now("opening", Source(as_workbook(book), "opening.xlsx"))
    assert done.state == "loaded", why_refused(done)
    signer = User.objects.get(username="m1.signer")
    assert (signer.roles, signer.language, signer.has_usable_password()) == (["first_signatory"], "kk", False)
    assert User.objects.get(username="deputy").is_staff
    assert accounts_in_use(signer.member).get().iban == "KZ64990KZT0000000002"
    assert Appointment.objects.get().starts_on == date(2025, 4, 11)
    direct, automatic = Deal.objects.order_by("pk")
    assert (direct.state, direct.held, direct.revaluations.get().deficit_pct) == ("open", -100_000, 0)
    # The rate is 14.6%, and the seller's 100,000 earns five days of it.
    assert closing.net_sum(direct).value == 1_004_000 - 100_000 - 200
    assert (automatic.closing_amount, Instruction.objects.count()) == (451_260, 0)
    assert set(Member.objects.filter(repo_admitted=True).values_list("code", flat=True)) == {"M1", "M2", "M3"}
    evening.run_to("2025-04-11 09:15")
    assert_verifies()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"positions": ("M1,F_U1,-158", "M1,F_U1,-157")}, ["“positions”", "Row 2,", "F_U1", "net to 1 "]),
        ({"members": ("3809152.54", "3809152.55")}, ["“exchange”", "Row 2,", "difference is -0.01"]),
        ({"members": ("3809152.54", "-1")}, ["“members”", "Row 2,", "in default can't be brought in"]),
        ({"members": MEMBERS.replace("margin", "margin,status") + ",Liquidating"}, ["in default can't"]),
        ({"members": MEMBERS.replace("margin", "margin,debt") + ",5"}, ["“debt”", "in default can't"]),
        ({"members": ("991340020001", "991340020002")}, ["“members”", "Row 3,", "not a valid BIN"]),
        ({"positions": ("M1/C1,", "M1/C9,")}, ["“positions”", "Row 4,", "M1/C9"]),
        ({"positions": ("M1,F_U2,69", "M1,F_U1,-158")}, ["Row 3:", "Row 2 has the same"]),
        ({"contributions": ("M1,INKASE", "M9,INKASE")}, ["“contributions”", "Row 3,", "M9"]),
        ({"series": ("476.48", "476.485")}, ["“series”", "Row 2,", "multiple of the tick"]),
        ({"series": ("2025-04-18", "2025-04-10")}, ["“series”", "had executed"]),
        ({"exchange": ("KZ91", "KZ92")}, ["“exchange”", "Row 2,", "IBAN"]),
        ({"positions": None}, ["missing: positions"]),
        ({"user": MORE["users"]}, ["“user” is not a table"]),
    ],
)
def test_a_check_names_the_table_and_row_with_no_database(changes, words):
    with pytest.raises(Refusal) as caught:
        checks.read(Source(as_workbook(sample(**changes))))
    assert [word for word in words if word not in str(caught.value)] == []


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"exchange": ("2025-04-10", "2025-04-06")}, ["“exchange”", "not a working day"]),
        ({"members": ("991340020001", "991340010004")}, ["“members”", "Row 3:", "BIN is that of M1"]),
        ({"series": ("498.87,11,", "498.87,11,2")}, ["“series”", "Row 3:", "either as a fixed amount"]),
        ({**MORE, "compensation": ("-100000", "-90000")}, ["“repos”", "Row 2:", "add up to"]),
        ({"settings": "key,value\nbank.kbe,14"}, ["“settings”", "Row 2:", "in the table “exchange”"]),
        ({"users": ("first_signatory", "clearing")}, ["“users”", "Row 3:", "A firm's roles"]),
    ],
)
def test_a_late_refusal_leaves_nothing(changes, words, evening, tmp_path):
    told = why_refused(load(sample(**changes), tmp_path))
    assert [word for word in words if word not in told] == []
    assert not any(model.objects.exists() for model in (Member, Series, Entry, Certificate))


def test_money_on_the_books_or_other_terms_refuse_it(evening, tmp_path):
    terms = {"tick_value": Decimal(10), "guarantee": Decimal(2_000_000), "maintenance_pct": Decimal(70)}
    listing.list_contract_type("USDKZT", tick=Decimal("0.01"), **terms)
    assert "its maintenance_pct is 70, not 75" in why_refused(load(sample(), tmp_path))
    make_trader(margin="1")
    assert "already hold money" in why_refused(load(sample(), tmp_path))


def test_a_file_takes_nobody_round_a_guard(evening, tmp_path):
    assert "Only an administrator" in why_refused(load(sample(), tmp_path, make_user()))
    told = why_refused(load(sample(users=MORE["users"]), tmp_path, make_user(is_superuser=True)))
    assert "“users”: The portal is live" in told


def test_the_page_previews_a_folders_files_and_offers_a_template(evening, client):
    stage.begin_set_up()
    administrator = make_user(is_superuser=True)
    client.force_login(administrator)
    files = [SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in sample().items()]
    client.post(reverse("admin:load_upload"), {"kind": "opening", "file": files})
    running.run(Load.objects.get().pk)
    assert "108,600,743.73" in client.get(Load.objects.get().get_absolute_url()).text
    assert not Member.objects.exists()
    running.run(services.confirm(Load.objects.get(), administrator).pk)
    assert Certificate.objects.count() == 6

    blank = client.get(reverse("admin:opening_template")).content
    names = CalamineWorkbook.from_filelike(io.BytesIO(blank)).sheet_names
    assert names == ["instructions", *(layout.name for layout in tables.LAYOUTS)]
    with pytest.raises(Refusal, match="“exchange”: It has no rows"):
        checks.read(Source(blank))


def test_files_as_a_russian_spreadsheet_saves_them_and_zipped_read_the_same(tmp_path):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("__MACOSX/._members.csv", b"\0")
        for name, text in sample().items():
            saved = "Отчет\r\n" + text.replace(",", ";").replace(".", ",").replace("\n", "\r\n")
            packed.writestr(f"Выгрузка/{name.title().replace('-', ' ')}.CSV", saved.encode("cp1251"))
    printed = io.StringIO()
    call_command("load", "opening", str(write(sample(), tmp_path)), "--check", stdout=printed)
    rows = [",".join(row) for row in checks.read(Source(archive.getvalue())).listing()]
    assert rows == printed.getvalue().splitlines() and len(rows) == 73
