"""`kase-portal start`, as real processes, installed from the wheel."""

import os
import signal
import socket
import stat
import sys

import psutil
import psycopg
import pytest
import redis

from kase_portal.runtime.broker import Broker
from kase_portal.runtime.postgres import THROW_AWAY, Postgres
from tests.runtime.test_packaging import files_in
from tests.support.database import MIGRATED, copy_migrated_cluster
from tests.support.processes import Portal, environment, eventually, fetch, is_gone, run_command

CHILDREN = ("postgres", "broker", "web", "worker", "beat")
COUNT_USERS = "from members.models import User; print(User.objects.count())"


def lay_down_older_data(data, blocker):
    """A database that lacks one migration. Applying them all would take longer than the rest of this file."""
    data.mkdir(mode=0o700)
    server = Postgres(data / "postgres", THROW_AWAY, outlives_us=False)
    server.home.mkdir(mode=0o700)
    copy_migrated_cluster(server.cluster, blocker)
    with server.in_use():
        server.create_database("kase_portal", template=MIGRATED)
        with psycopg.connect(server.url("kase_portal")) as connection:
            connection.execute(
                "DROP TABLE django_session; DELETE FROM django_migrations WHERE app = 'sessions'"
            )


@pytest.fixture(scope="module")
def running(tmp_path_factory, installed, django_db_blocker):
    folder = tmp_path_factory.mktemp("start") / "a long name, with spaces and қазақша" / ("x" * 120)
    folder.mkdir(parents=True)
    program = [sys.executable, "-m", "kase_portal"]
    portal = Portal(folder, program=program, env=environment(PYTHONPATH=str(installed)))
    lay_down_older_data(portal.data, django_db_blocker)
    portal.installed_files = files_in(installed, ["."])
    try:
        yield portal.start()
    finally:
        portal.close()


def whole_family(portal):
    leaders = [portal.child(name) for name in CHILDREN]
    return [process for leader in leaders for process in [leader, *leader.children(recursive=True)]]


def query(portal, statement):
    with psycopg.connect(Postgres(portal.data / "postgres").url("kase_portal")) as connection:
        return connection.execute(statement).fetchone()[0]


def test_serves_pages_and_static_files_on_loopback(running):
    assert running.url.startswith("http://127.0.0.1:")
    for path in ("/", "/admin/login/", "/static/admin/css/base.css"):
        assert fetch(running.url + path)[0] == 200
    assert fetch(f"{running.url}/ready") == (200, b'{"database": "ok", "broker": "ok"}')


def test_migrates(running):
    assert "Bringing the database up to date" in running.output
    assert query(running, "SELECT count(*) FROM django_session") == 0


def test_tells_how_to_create_the_administrator_and_that_works_beside_it(running):
    assert "createsuperuser --data" in running.output
    running.run("createsuperuser", "--no-input", "--username=admin", "--email=admin@example.kz")
    assert query(running, "SELECT count(*) FROM members_user WHERE is_superuser") == 1


def test_other_users_are_kept_out(running):
    private = [running.data / "secret-key", Postgres(running.data / "postgres").socket_folder]
    assert [stat.S_IMODE(path.stat().st_mode) for path in private] == [0o600, 0o700]
    assert query(running, "SHOW listen_addresses") == ""
    without_password = "redis://" + Broker.url_in(running.data / "broker").partition("@")[2]
    with pytest.raises(redis.AuthenticationError):
        redis.Redis.from_url(without_password, retry=None).ping()


def test_commits_reach_the_disk(running):
    for setting in ("fsync", "synchronous_commit", "full_page_writes"):
        assert query(running, f"SHOW {setting}") == "on"


def test_a_second_start_on_the_folder_is_refused(running):
    done = running.run("start", "--port=0", check=False)
    assert done.returncode == 1
    assert f"already running on {running.data}, at {running.url}" in done.stderr


def test_a_busy_port_is_refused_before_any_server_starts(tmp_path):
    data = tmp_path / "data"
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = run_command("start", "--port", port, "--data", data, check=False)
    assert done.returncode == 1
    assert f"port {port}: Address already in use" in done.stderr
    assert not (data / "postgres").exists()
    assert stat.S_IMODE(data.stat().st_mode) == 0o700


def test_each_child_that_dies_is_started_again_and_the_timetable_runs(running):
    killed = {name: running.child(name) for name in CHILDREN}
    eventually(lambda: query(running, "SELECT count(*) FROM core_jobcursor"), "the first tick")
    orphans = whole_family(running)
    # With the old beat stopped, it takes the new one to bring the cursors back.
    killed["beat"].suspend()
    query(running, "WITH gone AS (DELETE FROM core_jobcursor) SELECT 1")
    for process in killed.values():
        process.kill()
    eventually(lambda: all(running.child(name) not in (None, old) for name, old in killed.items()))
    eventually(lambda: fetch(f"{running.url}/ready")[1] == b'{"database": "ok", "broker": "ok"}')
    eventually(lambda: all(map(is_gone, orphans)), "the dead children's own children to end")
    eventually(lambda: query(running, "SELECT count(*) FROM core_jobcursor"), "beat and the worker")


def test_recovers_from_being_killed_and_stops_everything_on_ctrl_c(running, installed):
    key = (running.data / "secret-key").read_text()
    users = query(running, "SELECT count(*) FROM members_user")
    before = whole_family(running)
    running.stop(signal.SIGKILL)

    running.start()
    assert fetch(f"{running.url}/ready")[0] == 200
    assert (running.data / "secret-key").read_text() == key
    after = whole_family(running)
    os.killpg(running.popen.pid, signal.SIGINT)
    assert running.popen.wait(120) == 0
    assert [process for process in before + after if not is_gone(process)] == []

    assert running.run("shell", "-v0", "-c", COUNT_USERS).stdout == f"{users}\n"
    assert running.child("postgres") is None
    assert files_in(installed, ["."]) == running.installed_files


def test_a_stale_process_number_is_not_mistaken_for_the_server(tmp_path):
    server = Postgres(tmp_path, {"fsync": "off"})
    with server.in_use():
        pass
    (server.cluster / "postmaster.pid").write_text(f"{os.getpid()}\n")
    with server.in_use():
        assert server.postmaster() not in (None, psutil.Process())
