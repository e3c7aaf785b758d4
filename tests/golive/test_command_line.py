import subprocess
import sys
from importlib.metadata import version

import pytest
from django.core.management import get_commands

from kase_portal import command_list
from tests.golive.folders import sample, write
from tests.support.processes import CHECKOUT, environment, run_command


def test_help_lists_each_of_our_commands_once_and_not_djangos():
    told = subprocess.check_output([sys.executable, "-m", "kase_portal", "--help"], cwd=CHECKOUT, text=True)
    listed = [line.split()[0] for line in told.splitlines() if line.startswith("  ")]
    ours = {name for name, app in get_commands().items() if app.startswith(command_list._OUR_PACKAGES)}
    assert {name.replace("-", "_") for name in listed} >= ours - {"makemigrations"}
    assert len(listed) == len(set(listed)) and "startapp" not in listed
    assert "startapp" in run_command("--help").stdout
    assert run_command("--version").stdout == f"kase-portal {version('kase-portal')}\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("verify", "There is no database in"),
        ("backup --demo demo.dump", "There is no database in"),
        ("restore --demo no.dump", "There is no file no.dump"),
        ("flush --no-input", "can't be emptied"),
        ("load tardes day.csv", "invalid choice"),
    ],
)
def test_an_expected_failure_is_named_and_leaves_no_database(line, words, tmp_path):
    done = run_command(*line.split(), "--data", tmp_path / "typo", check=False)
    assert done.returncode and words in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "typo").exists()


def test_a_file_is_checked_in_an_ascii_locale(tmp_path):
    file = tmp_path / "trades.csv"
    file.write_text("trade_id,time,series,buyer,seller,quantity,price\nМәміле,2025-04-07 11:00,F,A,B,1,5\n")
    plain = environment(LC_ALL="C", PYTHONCOERCECLOCALE="0", PYTHONUTF8="0", PYTHONIOENCODING="ascii")
    assert "Мәміле" in run_command("load", "trades", file, "--check", env=plain).stdout
    folder = write(sample(Отчет="a,b"), tmp_path / "opening")
    refused = run_command("load", "opening", folder, "--check", env=plain, check=False)
    assert "“Отчет” is not a table" in refused.stderr
