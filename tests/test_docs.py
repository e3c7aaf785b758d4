import re
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]


def test_every_link_leads_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert len(links) > 50
    assert [f"{page.name}: {link}" for page, link in links if not (page.parent / link).exists()] == []


def test_the_table_of_clauses_names_files_that_exist():
    named = re.findall(r"`([^`]+)`", (CHECKOUT / "docs/clauses.md").read_text())
    assert len(named) > 100
    assert [name for name in named if not any(CHECKOUT.glob(name))] == []
