"""The wheel, unpacked away from the checkout. Its dependencies are those of the test run."""

import subprocess
import sys
import zipfile

import pytest

from tests.support.processes import CHECKOUT, Portal, environment, fetch

PACKAGES = ("kase_portal", "clearing", "repo", "members", "core")
MOVED = ("templates", "scenarios")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={folder}"]
    subprocess.run(build, cwd=CHECKOUT, check=True, capture_output=True)
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(folder / "site")
    return folder / "site"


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


def test_it_starts_and_keeps_its_data_out_of_the_installation(installed, tmp_path):
    before = files_in(installed, ["."])
    portal = Portal(
        tmp_path, program=[sys.executable, "-m", "kase_portal"], env=environment(PYTHONPATH=str(installed))
    )
    try:
        portal.start()
        for path in ("/", "/admin/login/", "/static/admin/css/base.css"):
            assert fetch(portal.url + path)[0] == 200
        assert portal.stop() == 0
    finally:
        portal.close()
    assert files_in(installed, ["."]) == before
