"""The wheel, unpacked away from the checkout. tests/runtime/test_start.py runs it."""

from tests.support.processes import CHECKOUT

PACKAGES = ("kase_portal", "clearing", "repo", "members", "core")
MOVED = ("templates", "scenarios")


def files_in(root, folders):
    found = (path for name in folders for path in (root / name).rglob("*"))
    return {path.relative_to(root) for path in found if path.is_file() and "__pycache__" not in path.parts}


def test_the_wheel_carries_every_file(installed):
    assert files_in(CHECKOUT, PACKAGES) - files_in(installed, PACKAGES) == set()
    assert files_in(CHECKOUT, MOVED) == files_in(installed / "kase_portal", MOVED)


def test_it_names_its_command_and_pins_its_dependencies(installed):
    [about] = installed.glob("*.dist-info")
    assert "kase-portal = kase_portal.cli:main" in (about / "entry_points.txt").read_text()
    needs = [
        line for line in (about / "METADATA").read_text().splitlines() if line.startswith("Requires-Dist")
    ]
    assert needs
    assert all("==" in line for line in needs)
