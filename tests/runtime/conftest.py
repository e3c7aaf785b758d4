import subprocess
import sys
import zipfile

import pytest

from tests.support.processes import *  # noqa: F403
from tests.support.processes import CHECKOUT


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """The wheel, unpacked away from the checkout. Its dependencies are those of the test run."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={folder}"]
    subprocess.run(build, cwd=CHECKOUT, check=True, capture_output=True)
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(folder / "site")
    return folder / "site"
