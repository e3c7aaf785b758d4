"""What people type, the clauses that we cite, and e-mail that stands alone."""

import re
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import translation

from clearing.admission import client_files
from clearing.admission.models import ClientLine
from core.clauses.citations import CITATION
from core.clauses.pages import summaries_of
from core.dated_settings import SETTINGS
from core.files.source import Source
from core.refusals import Refusal
from core.setting_guide import guide
from core.web import MoneyField, NumberField
from members import mail
from members.models import Client
from tests.pages.conftest import signed_in, words
from tests.support.factories import make_user

ROOT = Path(__file__).parents[2]
PACKAGES = ("core", "members", "clearing", "repo", "kase_portal")


@pytest.mark.parametrize("language", ["ru", "kk"])
def test_dates_are_day_first(language):
    with translation.override(language):
        for typed in ("07.12.2026", "7.12.26", "07/12/2026", "2026-12-07"):
            assert forms.DateField().clean(typed) == date(2026, 12, 7)
        assert forms.DateTimeField().clean("07.12.2026 9:30").month == 12


def test_a_per_cent_sign_is_taken_only_where_a_percentage_is_asked():
    assert NumberField(label="Rate, %").clean("1,5%") == Decimal("1.5")
    assert SETTINGS["default.penalty_pct"].parse("1,5 %") == Decimal("1.5")
    assert SETTINGS["admission.first_margin"].parse("1 500 000,50") == Decimal("1500000.50")
    for field, typed in ((NumberField(label="Price"), "5%"), (MoneyField(), "5%"), (NumberField(), "%")):
        with pytest.raises(ValidationError):
            field.clean(typed)
    for typed in ("1,500", "5%"):
        with pytest.raises(Refusal):
            SETTINGS["admission.first_margin"].parse(typed)


def test_a_user_name_is_taken_in_any_case_and_locked_in_every_case(traded, client):
    traded.user.set_password("a long password")
    traded.user.save()
    name = traded.user.username

    def sign_in(typed, password):
        return client.post(reverse("access:login"), {"username": typed, "password": password}).status_code

    assert sign_in(name.upper(), "a long password") == 302
    client.logout()
    for typed in (name.upper(), name.title(), name, name.upper(), name.title()):
        sign_in(typed, "wrong")
    assert sign_in(name.capitalize(), "a long password") == 429


@pytest.mark.parametrize("language", ["ru", "kk"])
def test_the_clients_file_takes_the_portals_own_words_and_warns_of_repeats(traded, language):
    lines = [
        ClientLine(name=f"Firm {each}", person="legal", legal_form=form, activity=each, is_resident=False)
        for each, form in zip(Client.Activity.values, Client.LegalForm.values * 9, strict=False)
    ]
    with translation.override(language):
        names = ["Request", "Name", "Legal status", "Legal form", "Activity", "Residency"]
        cells = [[line.cells("")[0], *line.cells("")[2:]] for line in (*lines, lines[1])]
        text = "\n".join(";".join(map(str, row)) for row in (map(translation.gettext, names), *cells))

    request = client_files.prepare(traded.alfa, None, client_files.read(Source(text.encode(), "clients.csv")))

    assert [line.activity for line in request.entries.all()][:-1] == Client.Activity.values
    assert request.repeated_lines() == [f"{len(lines) + 1} = 2"]
    assert "Rows that repeat an earlier one" in words(traded.member.get(request.url()))


def test_every_clause_that_the_product_cites_has_a_summary():
    sources = (path for name in PACKAGES for path in (ROOT / name).rglob("*.py"))
    cited = {
        (document, clause)
        for path in sources
        for document, clauses in CITATION.findall(path.read_text())
        for clause in clauses.split(", ")
    }
    assert len(cited) > 150
    assert [each for each in sorted(cited) if not summaries_of(*each)] == []


def test_a_citation_finds_its_own_summaries_only():
    def found(*citation):
        return [summary.clauses for summary in summaries_of(*citation)]

    assert found("CR", "22.3(2)") == ["22.1-22.3"]
    assert found("CR", "5.11, 20.2") == ["5.11", "20"]
    assert found("CR", "appendix4") == ["appendix 2-7"]
    assert found("RR", "4-1") == ["4-1-6"]
    assert found("RR", "19-22-2") == ["18-19", "20-22-2"]
    assert found("RA", "9.3") == ["9-10"]
    assert found("CR", "99") == found("XX", "1") == found("CR", "1..2") == []


def test_a_working_links_its_clause_to_a_page_that_anyone_can_read(cleared, client):
    assert 'href="/rules/CR/12.4/"' in words(cleared.member.get("/certificates/2025-04-07/"))
    page = words(client.get("/rules/CR/18.4/", headers={"accept-language": "ru"}))
    for expected in ("Правила осуществления клиринговой деятельности", "Как мы это понимаем", "10:00"):
        assert expected in page
    assert client.get("/rules/CR/99/").status_code == 404


def test_every_setting_has_a_subject_and_help(traded):
    others = len(guide.subjects)
    assert [key for key in SETTINGS if not guide.help_for(key) or guide.subject_of(key)[0] == others] == []
    found = traded.staff.get("/admin/settings/?q=leap").context["subjects"]
    assert [(str(table.title), len(table.rows)) for table in found] == [("Repo", 1)]


def test_a_calls_mail_stands_alone_and_cannot_be_turned_off(traded, exchange_details, settings, mailoutbox):
    settings.EMAIL_ENABLED = True
    quiet = make_user(traded.alfa)
    assert signed_in(quiet).post("/notices/mail/", {"topics": ["limits"]}).status_code == 302
    traded.clock.run_to("2025-04-07 16:00")
    mail.send_pending()

    (call,) = [message for message in mailoutbox if message.to == [quiet.email]]
    assert len([message for message in mailoutbox if message.to == [traded.user.email]]) == 2
    assert call.subject.startswith("ALFA: Margin call")
    body = re.sub("\u00a0", " ", call.body)
    for expected in (
        traded.alfa.name,
        "Left to pay: 700,000.00 ₸",
        "Almaty time: 8 Apr 2025, 10:00",
        "KZ91990KZT0000000001",
        "Margin, member ALFA",
        "Rules for clearing",
    ):
        assert expected in body


@pytest.mark.parametrize(
    ("language", "avoided"), [("ru", "дефолт|спред|излиш"), ("kk", "дефолт|спред|лимит|мәжбүрлі тарат")]
)
def test_the_catalogs_keep_to_the_rulebooks_terms(language, avoided):
    catalogs = [
        path for name in PACKAGES for path in (ROOT / name).rglob(f"{language}/LC_MESSAGES/django.po")
    ]
    assert len(catalogs) > 10
    assert [
        line
        for path in catalogs
        for line in path.read_text().splitlines()
        if re.search(avoided, line.lower())
    ] == []
