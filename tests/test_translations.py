import gettext

import pytest

from tools import translations


@pytest.mark.parametrize("app", translations.apps())
def test_every_string_is_translated_and_compiled(app):
    assert translations.problems(app) == [], f"Run: python tools/translations.py missing {app}"


@pytest.fixture
def project(tmp_path, monkeypatch):
    """An app, a sub-app of it and a template of the sub-app's."""
    files = {
        "members/views.py": '_("Pay %(sum)s")\nngettext("%(n)s day", "%(n)s days", n)',
        "members/banking/views.py": 'gettext_noop("Pay %(sum)s")',
        "templates/banking/page.html": '<p>\n    {% translate "Bank" %}\n  </p>',
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    folders = {"members": tmp_path / "members", "banking": tmp_path / "members/banking"}
    monkeypatch.setattr(translations, "ROOT", tmp_path)
    monkeypatch.setattr(translations, "apps", lambda: folders)
    return tmp_path


@pytest.mark.parametrize("language", translations.LANGUAGES)
def test_apps_agree_on_a_string_that_they_share(language):
    seen = {}
    for folder in translations.apps().values():
        compiled = translations.catalog_path(folder, language).with_suffix(".mo")
        for message, forms in translations.read_catalog(compiled).items():
            assert seen.setdefault(message, forms) == forms, message


def numbers(app):
    return [line.split("|")[0] for line in translations.missing(app)]


def test_filled_strings_are_compiled_and_lent_to_other_apps(project):
    pay, days = numbers("members")
    (project / "members/added_later.py").write_text('_("Another")')
    lines = [f"{pay}|Платите %(sum)s|%(sum)s төлеңіз", f"{days}|%(n)s день;;%(n)s дня;;%(n)s дней|%(n)s күн"]
    assert translations.fill("members", lines) == []
    russian = gettext.translation("django", project / "members/locale", ["ru"])
    assert russian.gettext("Pay %(sum)s") == "Платите %(sum)s"
    assert russian.ngettext("%(n)s day", "%(n)s days", 22) == "%(n)s дня"
    assert translations.problems("members") == ["ru: “Another” is missing", "kk: “Another” is missing"]
    assert [line.split("|")[1] for line in translations.missing("banking")] == ["Bank"]


@pytest.mark.parametrize("russian", ["Платите", "Платите %(amount)s", "Платите 5% от %(sum)s"])
def test_a_translation_that_would_break_its_places_is_refused(project, russian):
    pay = numbers("members")[0]
    assert len(translations.fill("members", [f"{pay}|{russian}|%(sum)s төлеңіз"])) == 1
    assert translations.missing("members")[0] == f"{pay}|Pay %(sum)s|ru only"


def test_an_edited_catalog_is_stale_until_filled_again(project):
    translations.fill("banking", [f"{numbers('banking')[1]}|Банк|Банк"])
    path = translations.catalog_path(project / "members/banking", "ru")
    path.write_text(path.read_text(encoding="utf-8").replace("Банк", "Банк участника"), encoding="utf-8")
    assert "ru: django.mo is stale" in translations.problems("banking")
    translations.fill("banking", [])
    assert "ru: django.mo is stale" not in translations.problems("banking")
