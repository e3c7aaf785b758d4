"""Holds the manual to the code."""

import re
from pathlib import Path

from django.apps import apps
from django.utils import translation
from django_fsm import FSMField
from drf_spectacular.generators import SchemaGenerator

from core.clauses.citations import spans
from kase_portal.rehearsal import subjects, vocabulary  # noqa: F401  (the subjects register the words)

CHECKOUT = Path(__file__).resolve().parents[1]
PAGES = [CHECKOUT / "README.md", CHECKOUT / "CONTRIBUTING.md", *sorted(CHECKOUT.glob("docs/*.md"))]

# The points of each article, in order.
CR_POINTS = [2, 7, 9, 4, 13, 3, 3, 7, 5, 4, 6, 5, 6, 4, 4, 0, 3, 5, 2, 4, 2, 7, 5, 2, 2, 2, 3, 0, 5, 3, 2]
MM_POINTS = [4, 4, 5]


def by_article(points):
    return [
        clause
        for article, count in enumerate(points, 1)
        for clause in [f"{article}.{point}" for point in range(1, count + 1)] or [str(article)]
    ]


CLAUSES = {
    "CR": [*by_article(CR_POINTS), *(f"appendix {number}" for number in range(1, 8))],
    "MM": by_article(MM_POINTS),
    **{name: range(1, last + 1) for name, last in {"FR": 33, "PL": 18, "RR": 32, "RA": 50}.items()},
}


def text(name):
    return (CHECKOUT / "docs" / name).read_text()


def rows(name):
    return [line.strip("|").split("|") for line in text(name).splitlines() if line.startswith("| ")]


def quoted(words):
    return re.findall(r"`([^`]+)`", words)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    pattern = r"\]\((?!http)([^)#]*)#?([^)]*)\)"
    links = [(page, *link) for page in PAGES for link in re.findall(pattern, page.read_text())]
    assert len(links) > 50

    def leads_somewhere(page, path, anchor):
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors(target))

    assert [link for link in links if not leads_somewhere(*link)] == []


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(CHECKOUT)})" not in readme] == []


def test_the_table_of_clauses_names_files_that_exist():
    named = quoted(text("clauses.md"))
    assert len(named) > 100
    assert [name for name in named if not any(CHECKOUT.glob(name))] == []


def test_every_clause_has_a_row():
    number = r"(?:appendix )?\d[\d.()-]*"
    cited = [
        (document, span)
        for row in rows("clauses.md")
        for document, clauses in re.findall(rf"([A-Z]{{2}}) ({number}(?:, {number})*)", row[0])
        for span in spans(document, clauses)
    ]

    def has_a_row(document, clause):
        (wanted,) = spans(document, str(clause))
        return any(name == document and span.meets(wanted) for name, span in cited)

    assert [(name, each) for name in CLAUSES for each in CLAUSES[name] if not has_a_row(name, each)] == []


def test_the_list_of_routes_is_the_schemas():
    listed = [
        (method, route + rest)
        for routes, operations, _notes in rows("routes.md")
        for route in quoted(routes)
        for method, _space, rest in (operation.partition(" ") for operation in quoted(operations))
    ]
    served = [
        (method.upper(), path.removeprefix("/api/v1/"))
        for path, methods in SchemaGenerator().get_schema(public=True)["paths"].items()
        for method in methods
    ]
    assert set(listed) == set(served), "See docs/routes.md"
    assert len(listed) == len(served)


def test_the_diagrams_are_the_state_machines():
    drawn = {}
    for page in PAGES:
        for first_line, rest in re.findall(r"stateDiagram-v2\n(.*?)\n(.*?)```", page.read_text(), re.DOTALL):
            drawn[first_line.strip().removeprefix("%% ")] = set(re.findall(r"(\w+) --> (\w+)", rest))
    del drawn["not stored"]

    machines = {
        model._meta.label: {(each.source, each.target) for each in field.get_all_transitions(model)}
        for model in apps.get_models()
        for field in model._meta.fields
        if isinstance(field, FSMField) and (len(field.choices) > 3 or model._meta.label in drawn)
    }
    assert drawn == machines, "See docs/states.md"


def test_every_scenario_word_is_listed():
    listed = {word.partition(".")[0] for word in quoted(text("scenarios.md").split("## Set-up")[1])}
    keys = [key for key, set_up in vocabulary.SET_UPS.items() if set_up.shape != "always"]
    words = {*keys, *vocabulary.ACTIONS, *(name for _subject, name in vocabulary.FACTS)}
    assert len(words) > 100
    assert words - listed == set(), "See docs/scenarios.md"


def test_the_tour_and_the_guides_name_what_is_on_the_screen():
    """Every word on a screen has a translation, so the catalog knows them all."""
    pages = "\n".join(map(text, ["tour.md", "members-guide.md", "staff-guide.md"]))
    labels = {label for path in re.findall(r"\*\*(.+?)\*\*", pages) for label in path.split(" → ")}
    labels -= {"CSV", "JSON", "PDF", "XLSX"}
    assert len(labels) > 50

    def is_known(label):
        return any(translation.gettext(each) != each for each in (label, label[0].lower() + label[1:]))

    with translation.override("ru"):
        assert sorted(label for label in labels if not is_known(label)) == []


def test_the_excerpts_for_contributors_are_the_real_code():
    excerpts = re.findall(r"```python\n# (\S+)\n(.*?)```", PAGES[1].read_text(), re.DOTALL)
    assert len(excerpts) > 4
    for path, excerpt in excerpts:
        source = iter((CHECKOUT / path).read_text().splitlines())
        assert [line for line in excerpt.splitlines() if line and line not in source] == [], path
