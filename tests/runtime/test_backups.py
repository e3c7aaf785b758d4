import stat
import subprocess
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import Error, connection
from django.test import Client

from clearing import intake
from clearing.models import Certificate
from clearing.session.run import run_session
from core import clock, queueing
from kase_portal.ops import backups
from kase_portal.runtime.database import connected_to
from kase_portal.runtime.postgres import Postgres
from members.access import second_factor
from tests.access.helpers import enrol
from tests.support.clock import almaty
from tests.support.factories import make_user
from tests.support.market import make_series, make_trader
from tests.support.processes import environment, run_command


def contents():
    """Every row of every table, and where each sequence stands."""
    with connection.cursor() as cursor:
        rows = {
            table: sorted(cursor.execute(f'SELECT t::text FROM "{table}" t').fetchall())
            for table in connection.introspection.table_names()
        }
        return rows, sorted(cursor.execute("SELECT sequencename, last_value FROM pg_sequences").fetchall())


def clear_a_day():
    with clock.frozen(almaty("2025-04-07 11:00")), queueing.suspended():
        series = make_series()
        make_trader("ALFA")
        make_trader("BETA")
        for number, price in enumerate((501, 503)):
            intake.report_trade(f"T{number}", clock.now(), series.code, "ALFA", "BETA", 5, Decimal(price))
        run_session(clock.today())
    assert Certificate.objects.exists()


def test_a_backup_restores_into_an_empty_folder_and_verifies(site, tmp_path):
    file, folder = tmp_path / "books.dump", tmp_path / "restored"
    with site.database():
        clear_a_day()
        original = contents()
    site.command("backup", file)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600

    run_command("restore", file, "--data", folder)
    with Postgres(folder / "postgres").in_use() as server:
        report = run_command("verify", "--data", folder).stdout
        assert report.startswith("ok") and "FAIL" not in report
        with site.database(), connected_to(server.url("kase_portal")):
            assert contents() == original
            with pytest.raises(CommandError, match="not empty"):
                backups.restore(file, backups.check_readable(file))
            with pytest.raises(Error, match="pgtrigger"):
                Certificate.objects.update(issued_at="2000-01-01T00:00Z")


def test_a_backup_holds_no_session_and_needs_its_key_on_another_machine(site, tmp_path, settings):
    file, folder = tmp_path / "books.dump", tmp_path / "restored"
    with site.database():
        user, client = make_user(), Client()
        code, _recovery = enrol(user)
        client.force_login(user)
        secrets = [client.session.session_key, second_factor.device_of(user).key]
        backups.back_up(file)
    dumped = subprocess.check_output([backups.check_readable(file), "--file=-", file], text=True)
    assert user.username in dumped and not any(secret in dumped for secret in secrets)

    assert "KASE_OLD_SECRET_KEYS" in run_command("restore", file, "--data", folder).stderr
    with Postgres(folder / "postgres").in_use() as server:
        with_old_key = environment(KASE_OLD_SECRET_KEYS=settings.SECRET_KEY)
        run_command("reencrypt_secrets", "--data", folder, env=with_old_key)
        settings.SECRET_KEY = (folder / "secret-key").read_text()
        with site.database(), connected_to(server.url("kase_portal")):
            assert second_factor.accepts(user, code)


def test_an_outside_database_is_backed_up_and_a_cut_file_restores_nothing(outside_site, tmp_path):
    file, cut = tmp_path / "books.dump", tmp_path / "cut.dump"
    with outside_site.database():
        backups.back_up(file)
        with pytest.raises(CommandError, match="exists already"):
            backups.back_up(file)
        with pytest.raises(CommandError, match="Cannot write"):
            backups.back_up(tmp_path / "no-such-folder" / "books.dump")
        original = contents()

        cut.write_bytes(file.read_bytes()[:-200])
        outside_site.postgres.create_database("kase_scratch_new")
        with connected_to(outside_site.postgres.url_for_processes("kase_scratch_new")):
            with pytest.raises(CommandError, match="Nothing was changed"):
                backups.restore(cut, backups.check_readable(cut))
            backups.restore(file, backups.check_readable(file))
            assert contents() == original


@pytest.mark.parametrize(
    ("content", "words"), [(None, "no file"), (b"", "not a backup"), (b"a,b", "not a backup")]
)
def test_what_is_no_backup_is_refused(tmp_path, content, words):
    file = tmp_path / "books.dump"
    if content is not None:
        file.write_bytes(content)
    with pytest.raises(CommandError, match=words):
        call_command("restore", file)
