import io
import json
import shutil

import pytest
from python_calamine import CalamineWorkbook

from core.files.source import Options
from core.refusals import Refusal
from kase_portal.golive import SAMPLE
from kase_portal.golive.parallel import folder, playing, report
from kase_portal.golive.parallel.comparing import first_differences
from tests.support.processes import run_command


def changed(tmp_path, through="2025-04-11", **changes):
    """The sample, with old figures up to a day, and (old, new) replaced in the named files."""
    path = shutil.copytree(SAMPLE, tmp_path / "export")
    header, *rows = (path / "old-figures.csv").read_text().splitlines()
    (path / "old-figures.csv").write_text("\n".join([header, *(row for row in rows if row[:10] <= through)]))
    for name, (old, new) in changes.items():
        file = path / f"{name.replace('_', '-')}.csv"
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new, 1))
    return path


def play(path):
    return playing.play(folder.read(path, Options()), lambda *progress: None)


def test_the_sample_agrees_in_every_figure(tmp_path):
    run_command("sample", tmp_path / "sample")
    done = run_command("parallel-run", tmp_path / "sample", "--json", "--report", tmp_path / "run.xlsx")
    entries = json.loads(done.stdout)
    assert len(entries) == 288 and all(entry["ok"] for entry in entries)
    figure = {"day": "2025-04-11", "subject": "M1", "fact": "margin", "old": "5890971.00"}
    assert figure | {"ours": "5890971.00", "ok": True} in entries
    assert "Played 2025-04-15" in done.stderr and (tmp_path / "run.xlsx").exists()
    assert run_command("parallel-run", tmp_path / "none", check=False).returncode == 2


def test_the_first_difference_is_the_cause_with_its_working(db, tmp_path):
    outcome = play(changed(tmp_path, trades=("F_U1,M4,M6,160", "F_U1,M6,M4,160")))
    firsts = [(each.old.subject, each.old.fact) for each in first_differences(outcome.comparisons)]
    assert firsts == [("M4", "variation_margin"), ("M6", "variation_margin")]
    told = "\n".join(report.lines(outcome))
    assert "M4, 2025-04-11, variation_margin: old -826835.00, ours" in told and "      F_U1: " in told
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(report.workbook(outcome))).get_sheet_by_index(0)
    assert sheet.to_python()[1][1:4] == ["M4", "variation_margin", -826835]


def test_a_payment_counts_at_its_own_time(db, tmp_path):
    late = ("2025-04-11 09:30,M3", "2025-04-11 12:30,M3")
    outcome = play(
        changed(tmp_path, payments=late, old_figures=("value\n", "value\n2025-04-11,M3,status,active\n"))
    )
    assert (outcome.comparisons[0].ours, outcome.comparisons[0].ok) == ("defaulted", False)
    assert "was refused. M3/C2 can't trade" in "\n".join(report.lines(outcome))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"old_figures": ("M1,top_up", "M1,topup")},
            "“old-figures”.*\nRow 5, .*“topup” is not a figure of M1",
        ),
        ({"old_figures": ("M1,top_up", "M7,top_up")}, "Row 5, .*M7"),
        (
            {"payments": ("2025-04-11 09:30,M2", "2025-04-10 09:30,M2")},
            "“payments”.*\nRow 3, .*before the opening",
        ),
        ({"old_figures": ("5016.3", "мар.16")}, "Row 28, .*мар.16"),
        ({"trades": ("477.24", "477.245")}, "“trades”.*\nRow 2, .*multiple of the tick"),
    ],
)
def test_a_faulty_folder_is_named(changes, words, db, tmp_path):
    with pytest.raises(Refusal, match=words):
        play(changed(tmp_path, **changes))
