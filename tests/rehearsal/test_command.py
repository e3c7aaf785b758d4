import json
import subprocess
import sys
from pathlib import Path

import pytest

from core.refusals import Refusal
from kase_portal.rehearsal.scenario import read_scenario

CHECKOUT = Path(__file__).resolve().parents[2]
SCENARIO = """\
start: 2025-04-07
members:
  ALFA: {margin: '100'}
steps:
- at: 2025-04-07 10:00
  deposit: {member: ALFA, amount: '0.50'}
- at: 2025-04-07 10:01
  deposit: {member: ALFA, amount: '-1'}
  refused: true
- at: 2025-04-07 10:02
  expect:
    ALFA: {margin: '100.5'}
"""


def rehearse(tmp_path, *texts):
    files = [tmp_path / f"{number}.yaml" for number in range(len(texts))]
    for file, text in zip(files, texts, strict=True):
        file.write_text(text)
    command = [sys.executable, "manage.py", "rehearse", *files, "--json"]
    return subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True)


def test_each_file_has_a_database_of_its_own_and_a_miss_exits_with_1(tmp_path):
    result = rehearse(tmp_path, SCENARIO, SCENARIO.replace("100.5", "100.51"))
    assert result.returncode == 1
    assert [(entry["fact"], entry["actual"], entry["ok"]) for entry in json.loads(result.stdout)] == [
        ("refused", True, True),
        ("margin", "100.50", True),
        ("refused", True, True),
        ("margin", "100.50", False),
    ]


def test_a_malformed_file_exits_with_2(tmp_path):
    result = rehearse(tmp_path, SCENARIO.replace("deposit", "depost", 1))
    assert (result.returncode, result.stdout) == (2, "")
    assert "0.yaml" in result.stderr and "depost" in result.stderr


@pytest.mark.parametrize(
    ("good", "bad", "line", "named"),
    [
        ("  deposit: {member: ALFA, amount: '0.50'}", "  borrow: {}", 6, "borrow"),
        ("    ALFA: {margin", "    OMEGA: {margin", 12, "OMEGA"),
        ("{margin: '100.5'}", "{marign: '1'}", 12, "marign"),
        ("'0.50'", "half", 6, "half"),
        ("amount: '0.50'", "sum: '0.50'", 6, "sum"),
        ("10:02", "09:00", 10, ""),
        ("start: 2025-04-07", "start: soon", 1, "soon"),
    ],
)
def test_a_fault_is_named_with_its_line(good, bad, line, named):
    with pytest.raises(Refusal) as refused:
        read_scenario(SCENARIO.replace(good, bad).encode())
    assert f"line {line}:" in str(refused.value).lower() and named in str(refused.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_file_saved_on_windows_reads_the_same(encoding):
    text = f"title: Учебная тревога\n{SCENARIO}"
    saved = read_scenario(text.replace("\n", "\r\n").encode(encoding))
    assert (saved.title, len(saved.steps)) == ("Учебная тревога", 3)
