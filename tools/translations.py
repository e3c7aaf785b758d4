"""Keeps each app's Russian and Kazakh catalogs complete, with no gettext tools. See docs/translations.md."""

import argparse
import io
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

import polib
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("core", "members", "clearing", "repo", "kase_portal")
SOURCE_SUFFIXES = (".py", ".html", ".txt")
KEYWORDS = DEFAULT_KEYWORDS | {
    "gettext_lazy": None,
    "gettext_noop": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
    "npgettext_lazy": ((1, "c"), 2, 3),
}
PLURAL_RULES = {
    "ru": (3, "(n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<12 || n%100>14) ? 1 : 2)"),
    "kk": (2, "(n!=1)"),
}
LANGUAGES = tuple(PLURAL_RULES)
FORM_SEPARATOR = ";;"
PLACEHOLDER = re.compile(r"%%|%(?:\(\w+\))?(?:\.\d+)?[sdrf]|\{\w*\}")

# The libraries' files whose words our users see. What the libraries leave untranslated goes to kase_portal.
LIBRARY_SOURCES = {
    "django": "forms/fields.py forms/models.py core/validators.py contrib/admin/filters.py "
    "contrib/admin/options.py contrib/admin/widgets.py contrib/admin/templatetags/admin_list.py "
    "contrib/auth/forms.py contrib/auth/password_validation.py contrib/auth/validators.py",
    "rest_framework": "exceptions.py fields.py",
    "unfold": "templates/admin/change_list*.html templates/admin/date_hierarchy.html "
    "templates/admin/delete_confirmation.html templates/admin/filter.html templates/admin/pagination.html "
    "templates/admin/search_form.html templates/admin/submit_line.html templates/admin/edit_inline/*.html "
    "templates/unfold/helpers/change_list*.html templates/unfold/helpers/empty_results.html "
    "templates/unfold/helpers/pagination*.html templates/unfold/helpers/boolean.html "
    "templates/unfold/helpers/delete_submit_line.html templates/unfold/helpers/edit_inline/*.html "
    "templates/unfold/helpers/messages/*.html templates/unfold/widgets/*.html widgets.py "
    "mixins/base_model_admin.py",
}
LIBRARY_CATALOGS = ("django/conf", "django/contrib/admin", "django/contrib/auth", "rest_framework")


@dataclass(frozen=True, order=True)
class Message:
    text: str
    plural: str = ""
    context: str = ""

    def __str__(self) -> str:
        words = f"{self.text} {FORM_SEPARATOR} {self.plural}" if self.plural else self.text
        words = words.replace("\n", r"\n").replace("|", r"\|")
        return f"[{self.context}] {words}" if self.context else words


Catalog = dict[Message, list[str]]


# Which strings an app has


@cache
def apps() -> dict[str, Path]:
    """Each app's folder, by its label."""
    found = (path.parent for package in PACKAGES for path in sorted((ROOT / package).rglob("apps.py")))
    return {folder.name: folder for folder in found}


def owner(path: Path) -> str:
    parts = path.relative_to(ROOT).parts
    if parts[0] != "templates":
        return next(folder.name for folder in path.parents if folder in apps().values())
    if label := next((part for part in parts[1:3] if part in apps()), None):
        return label
    return "core" if len(parts) == 2 or parts[1] in ("kit", "admin") else "kase_portal"


def sources(app: str) -> list[Path]:
    files = sorted([*apps()[app].rglob("*"), *(ROOT / "templates").rglob("*")])
    return [
        path
        for path in files
        if path.suffix in SOURCE_SUFFIXES and "migrations" not in path.parts and owner(path) == app
    ]


def extract_messages(path: Path) -> Iterator[Message]:
    code = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        code = "\n".join(line.strip() for line in templatize(code, origin=str(path)).splitlines())
    for _line, words, _comments, context in extract("python", io.BytesIO(code.encode()), KEYWORDS):
        text, plural = (words, "") if isinstance(words, str) else words
        yield Message(text, plural, context or "")


def messages(app: str) -> list[Message]:
    """In the order of the source, which keeps related strings together for the translator."""
    found = [message for path in sources(app) for message in extract_messages(path)]
    return list(dict.fromkeys(found + (_library_gaps() if app == "kase_portal" else [])))


def _library_folder(name: str) -> Path:
    package, _slash, rest = name.partition("/")
    spec = find_spec(package)
    assert spec and spec.origin, f"{package} is not installed"
    return Path(spec.origin).parent / rest


@cache
def _library_catalog(language: str) -> Catalog:
    paths = (catalog_path(_library_folder(name), language).with_suffix(".mo") for name in LIBRARY_CATALOGS)
    return {message: forms for path in paths for message, forms in read_catalog(path).items()}


def _library_gaps() -> list[Message]:
    return [
        message
        for name, patterns in LIBRARY_SOURCES.items()
        for pattern in patterns.split()
        for path in sorted(_library_folder(name).glob(pattern))
        for message in extract_messages(path)
        if any(message not in _library_catalog(language) for language in LANGUAGES)
    ]


# Catalogs


def catalog_path(folder: Path, language: str) -> Path:
    return folder / "locale" / language / "LC_MESSAGES" / "django.po"


def read_catalog(path: Path) -> Catalog:
    if not path.exists():
        return {}
    found = {}
    for entry in (polib.mofile if path.suffix == ".mo" else polib.pofile)(str(path)):
        forms = [form for _index, form in sorted(entry.msgstr_plural.items())] or [entry.msgstr]
        if all(forms) and not entry.obsolete and "fuzzy" not in entry.flags:
            found[Message(entry.msgid, entry.msgid_plural or "", entry.msgctxt or "")] = forms
    return found


def write_catalog(app: str, language: str, catalog: Catalog) -> None:
    count, rule = PLURAL_RULES[language]
    file = polib.POFile(wrapwidth=0)
    file.header = f"kase-portal, {app}. Model-translated. Kept by tools/translations.py."
    file.metadata = {
        "Language": language,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": f"nplurals={count}; plural={rule};",
    }
    for message, forms in sorted(catalog.items()):
        entry = polib.POEntry(msgid=message.text, msgctxt=message.context or None)
        if message.plural:
            entry.msgid_plural, entry.msgstr_plural = message.plural, dict(enumerate(forms))
        else:
            entry.msgstr = forms[0]
        file.append(entry)
    path = catalog_path(apps()[app], language)
    path.parent.mkdir(parents=True, exist_ok=True)
    file.save(str(path))
    file.save_as_mofile(str(path.with_suffix(".mo")))


def known(app: str, language: str) -> Catalog:
    """The app's own translations, over those that it can borrow."""
    found: Catalog = {}
    if app == "kase_portal":
        count = PLURAL_RULES[language][0]
        theirs = ((message, forms[:count]) for message, forms in _library_catalog(language).items())
        found |= {message: forms for message, forms in theirs if not fault(message, forms, language)}
    for folder in [*reversed(apps().values()), apps()[app]]:
        found |= read_catalog(catalog_path(folder, language))
    return found


def fault(message: Message, forms: list[str], language: str) -> str:
    """What is wrong with a translation, if anything."""
    count = PLURAL_RULES[language][0] if message.plural else 1
    if len(forms) != count or not all(forms):
        return f"needs {count} form(s), separated by {FORM_SEPARATOR}"
    original = message.plural or message.text
    wanted = _places(original)
    for form in forms:
        if _places(form) != wanted:
            return f"must have exactly these places: {' '.join(wanted) or 'none'}"
        if "%" in "".join(wanted) and "%" in PLACEHOLDER.sub("", form):
            return "has a stray %; write %% for a per cent sign"
    return ""


def _places(text: str) -> list[str]:
    found = PLACEHOLDER.findall(text)
    # A named place may be repeated; one without a name is filled by position.
    named = {place for place in found if re.search(r"[({]\w", place)}
    return sorted([*named, *(place for place in found if place not in named)])


def problems(app: str) -> list[str]:
    wanted = messages(app)
    found = []
    for language in LANGUAGES:
        path = catalog_path(apps()[app], language)
        catalog = read_catalog(path)
        for message in wanted:
            if why := fault(message, catalog[message], language) if message in catalog else "is missing":
                found.append(f"{language}: “{message}” {why}")
        if read_catalog(path.with_suffix(".mo")) != catalog:
            found.append(f"{language}: django.mo is stale")
    return found


# Commands


def numbered(wanted: Iterable[Message]) -> dict[str, Message]:
    """A number comes from the string itself, so it holds while other strings come and go."""
    digits = {message: str(int(sha256(str(message).encode()).hexdigest(), 16))[-12:] for message in wanted}
    uses = Counter(number[:5] for number in digits.values())
    return {number[:5] if uses[number[:5]] == 1 else number: message for message, number in digits.items()}


def missing(app: str) -> list[str]:
    catalogs = {language: known(app, language) for language in LANGUAGES}
    lines = []
    for number, message in numbered(messages(app)).items():
        if lacking := [language for language in LANGUAGES if message not in catalogs[language]]:
            lines.append(f"{number}|{message}" + (f"|{lacking[0]} only" if len(lacking) == 1 else ""))
    return lines


def fill(app: str, lines: Iterable[str]) -> list[str]:
    """Stores every good line, and returns what is wrong with the others."""
    wanted = numbered(messages(app))
    catalogs = {language: known(app, language) for language in LANGUAGES}
    errors = []
    for line in filter(str.strip, lines):
        number, *cells = (cell.strip() for cell in re.split(r"(?<!\\)\|", line))
        if number not in wanted or len(cells) != len(LANGUAGES):
            errors.append(
                f"{number}: expected number|russian|kazakh, with a number that `missing` prints now"
            )
            continue
        message = wanted[number]
        for language, cell in zip(LANGUAGES, cells, strict=True):
            if not cell:
                continue
            forms = _forms(message, cell, language)
            if why := fault(message, forms, language):
                errors.append(f"{number}: {language} {why}")
            else:
                catalogs[language][message] = forms
    for language, catalog in catalogs.items():
        if wanted or catalog_path(apps()[app], language).exists():
            write_catalog(app, language, {each: catalog[each] for each in wanted.values() if each in catalog})
    return errors


def _forms(message: Message, cell: str, language: str) -> list[str]:
    cell = cell.replace(r"\n", "\n").replace(r"\|", "|")
    if not message.plural:
        return [cell]
    forms = [form.strip() for form in cell.split(FORM_SEPARATOR)]
    return forms * PLURAL_RULES[language][0] if len(forms) == 1 else forms


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", choices=["missing", "list", "fill"])
    parser.add_argument("app", choices=list(apps()), type=lambda name: re.split("[./]", name.strip("/"))[-1])
    parser.add_argument("file", nargs="?", type=argparse.FileType(encoding="utf-8-sig"), help="- for stdin")
    options = parser.parse_args()
    if options.command == "fill":
        errors = fill(options.app, options.file or ())
        print(*errors, f"{len(missing(options.app))} left to translate in {options.app}", sep="\n")
        return 1 if errors else 0
    if options.command == "list":
        lines = [f"{number}|{message}" for number, message in numbered(messages(options.app)).items()]
    else:
        lines = missing(options.app)
    print("\n".join(lines) or f"Nothing to translate. `fill {options.app}` brings its catalogs up to date.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
