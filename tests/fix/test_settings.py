import os
import subprocess
import sys

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command

from benchmarks.fix_service import write_settings
from clearing.fix.reading import Dialect, Place
from kase_portal.management.commands import fix
from kase_portal.runtime.system import CannotStart
from tests.support.processes import skip_outside_ci


@pytest.fixture
def configuration():
    if fix.find_spec("quickfix") is None:
        skip_outside_ci("Needs QuickFIX: .venv/bin/pip install -r requirements-fix.txt")
    from clearing.fix import configuration

    return configuration


def test_without_quickfix_the_command_says_what_to_install(monkeypatch):
    monkeypatch.setattr(fix, "find_spec", lambda name: None)
    with pytest.raises(CannotStart, match=r"\[fix\]"):
        call_command("fix", "fix.cfg")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_tags_are_settings_however_the_file_is_saved(configuration, tmp_path, encoding, capsys):
    tags = {"TradeIdTag": "880", "AccountTag": "448:4", "ClientTag": "1", "TextEncoding": "Windows-1251"}
    file = write_settings(tmp_path, 9, FileLogPath=f"{tmp_path}/log", **tags)
    file.write_text(f"# Биржа\n{file.read_text()}", encoding, newline="\r\n")
    [session] = configuration.read(file, tmp_path).sessions
    assert session.dialect == Dialect(880, 55, Place(448, "4"), Place(1), "cp1251")
    call_command("fix", file, check=True)
    assert "FIX.4.4:CLEARING->EXCHANGE: the settings are in order" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"ConnectionType": "acceptor"}, "must be initiator"),
        ({"BeginString": "FIX.4.2"}, "must be FIX.4.4"),
        ({"AccountTag": "448"}, "AccountTag must be"),
        ({"TradeIdTag": "ExecID"}, "TradeIdTag must be a number"),
        ({"SocketUseSSL": "Y"}, "does not speak TLS"),
        ({"RequestTrades": "N", "ResetOnLogon": "Y"}, "would be lost"),
        ({"StartTime": "noon"}, "noon"),
        ({"DataDictionary": "missing.xml"}, "missing.xml"),
        ({"Just words\nA": "B"}, "Line 16"),
    ],
)
def test_settings_that_cannot_work_are_refused_by_name(configuration, tmp_path, keys, words):
    with pytest.raises(ImproperlyConfigured, match=words):
        call_command("fix", write_settings(tmp_path, 9, **keys), check=True)


def test_a_gateway_that_cannot_start_makes_no_database(tmp_path):
    without_extra = "import sys; sys.modules['quickfix'] = None; from kase_portal.cli import main; main()"
    command = [sys.executable, "-c", without_extra, "fix", "fix.cfg", "--data", tmp_path / "data"]
    environment = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}

    assert "with its extra" in subprocess.run(command, env=environment, capture_output=True, text=True).stderr
    assert not (tmp_path / "data" / "postgres").exists()
