"""Which commands get a database, and where they find it."""

import socket

import pytest

from kase_portal import cli
from tests.support.processes import environment, run_command


@pytest.mark.parametrize(
    ("line", "needed"),
    [
        ("", False),
        ("help", False),
        ("no-such-command", False),
        ("check --deploy", False),
        ("check --database=default", True),
        ("spectacular", False),
        ("rehearse day.yaml", False),
        ("load trades day.csv --check", False),
        ("load trades day.csv", True),
        ("shell --help", False),
        ("shell", True),
    ],
)
def test_which_commands_need_the_database(line, needed, monkeypatch):
    monkeypatch.setattr(cli, "get_commands", lambda: {"check", "spectacular", "rehearse", "load", "shell"})
    assert cli.needs_database(line.split()) is needed


@pytest.mark.parametrize("line", ["help", "check", "makemigrations core --dry-run"])
def test_offline_commands_create_nothing_and_connect_nowhere(line, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"postgresql://127.0.0.1:{server.getsockname()[1]}/live"
        done = run_command(*line.split(), "--data", tmp_path / "data", env=environment(DATABASE_URL=url))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "data").exists()


def test_the_demo_keeps_to_its_own_database(tmp_path):
    live = environment(DATABASE_URL="postgresql://%2Fdev%2Fnull/live", KASE_DATA_DIR=str(tmp_path))
    tell = "from django.db import connection as c; c.ensure_connection(); print(c.settings_dict['NAME'])"
    done = run_command("shell", "--demo", "-v0", "-c", tell, env=live)
    assert done.stdout == "kase_demo\n"
    assert "The demo does not use DATABASE_URL" in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["demo"]

    done = run_command("shell", "--data", tmp_path / "demo", check=False)
    assert "holds demo data" in done.stderr
    done = run_command("shell", env=live | {"KASE_DEMO": "1"}, check=False)
    assert "needs a database whose name starts with kase_demo" in done.stderr


@pytest.mark.parametrize(
    ("line", "variables", "words"),
    [
        ("check", {"DATABASE_URL": "sqlite:///a.db"}, "DATABASE_URL must look like postgresql://"),
        ("check", {"KASE_SMTP_PORT": "many"}, "KASE_SMTP_PORT must be a whole number"),
        ("shell", {"DATABASE_URL": "postgresql://%2Fdev%2Fnull/live"}, "Cannot reach the database"),
        ("worker", {}, "Set DATABASE_URL, CELERY_BROKER_URL, KASE_SECRET_KEY"),
    ],
)
def test_a_bad_environment_is_named_without_a_traceback(line, variables, words, tmp_path):
    done = run_command(line, "--data", tmp_path, env=environment(**variables), check=False)
    assert done.returncode == 1
    assert words in done.stderr
    assert "Traceback" not in done.stderr


def test_an_https_address_passes_the_deployment_checks():
    check = ("check", "--deploy", "--fail-level=WARNING")
    assert run_command(*check, check=False).returncode == 1
    done = run_command(*check, env=environment(KASE_SITE_URL="https://clearing.example.kz"))
    assert "no issues" in done.stdout
