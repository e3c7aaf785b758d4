import ast
from pathlib import Path

from django.db import transaction

from core.states import lock_name
from tests.support.locks import ORDER, kind_of, lock_order_watched, out_of_order

ROOT = Path(__file__).parents[2]


def names_locked_in(source):
    """Those written out, or kept in a constant of the module. Scenarios catch the others."""
    tree = ast.parse(source)
    constants = {
        ast.unparse(node.targets[0]): node.value for node in tree.body if isinstance(node, ast.Assign)
    }
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("lock_name"):
            name = constants.get(ast.unparse(node.args[0]), node.args[0])
            name = name.values[0] if isinstance(name, ast.JoinedStr) else name
            if isinstance(name, ast.Constant):
                yield kind_of(name.value)


def test_every_lock_has_its_row_in_docs_locks_md():
    packages = ("core", "members", "clearing", "repo", "kase_portal")
    sources = (path.read_text() for package in packages for path in (ROOT / package).rglob("*.py"))
    names = {name for source in sources if "lock_name(" in source for name in names_locked_in(source)}
    assert {"futures feed", "invoice"} <= names
    assert names - set(ORDER) == set()


def test_a_lock_taken_out_of_order_is_noticed(db):
    with lock_order_watched() as pairs:
        for names in (["repo"], ["books", "invoice:1", "books"], ["market makers", "books"]):
            with transaction.atomic():
                for name in names:
                    lock_name(name)
    assert out_of_order(pairs) == {("market makers", "books")}
