"""Real processes on loopback, each of which a test can kill and start again.

    def test_a_killed_worker(site):               # a migrated database and a broker; nothing else runs
        with site.database():                     # this process's ORM now reads and writes that database
            site.set_time("2025-04-07 14:59")     # the clock of every process runs on from here
            worker, web = site.worker(), site.web()
            site.beat()
            with site.holding("clearing_certificate") as stopped:
                stopped()                         # the session is now half done
                worker.kill()                     # the same for site.broker and site.postgres
            worker.start()
            eventually(lambda: Session.objects.exists())

`site` uses the embedded servers, `outside_site` Debian's PostgreSQL and Redis over TCP, and `portal` runs
the whole of `kase-portal start`. These tests need no `django_db` mark.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import urllib.error
import urllib.request
import warnings
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import date
from pathlib import Path

import psutil
import psycopg
import pytest
from celery.exceptions import AlwaysEagerIgnored
from django.db import connection
from django.test import override_settings

from core import clock
from core.models import JobCursor
from kase_portal.demo import parts, script  # noqa: F401  (the parts write the script)
from kase_portal.runtime import roles
from kase_portal.runtime.broker import Broker
from kase_portal.runtime.database import connected_to
from kase_portal.runtime.postgres import DURABLE, Postgres
from kase_portal.runtime.schema import create_from_models
from kase_portal.runtime.system import dies_with_parent, free_port, wait_until
from tests.support.clock import almaty
from tests.support.database import (
    CHECKOUT,
    MIGRATED,
    copy_migrated_cluster,
    server_home,
)
from tests.support.forking import Fork

__all__ = ["debian_postgres", "embedded_postgres", "outside_site", "portal", "site"]

KASE_PORTAL = [sys.executable, str(CHECKOUT / "manage.py")]
PATIENCE = 120
REDIS = shutil.which("redis-server")
DATABASE = "kase_scratch"
DEMO_JOBS = [name for name, *_rest in script.ROUTINES]
WAITING = "SELECT pid FROM pg_locks WHERE relation = %s::regclass AND NOT granted"
WRITTEN = f"""SELECT relation::regclass::text FROM pg_locks
    WHERE pid IN ({WAITING}) AND granted AND mode = 'RowExclusiveLock'"""


def eventually(condition, what="the condition to hold", seconds=PATIENCE):
    assert wait_until(condition, seconds, 0.1), f"Gave up waiting for {what}"


def environment(**more):
    """Without the settings of the test run, or of any installation. Bytecode is kept, for speed."""
    ours = ("KASE_", "CELERY_", "DJANGO_", "DATABASE_URL", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)} | more


def run_command(*arguments, env=None, check=True):
    command = [*KASE_PORTAL, *map(str, arguments)]
    with tempfile.NamedTemporaryFile("r") as stdout, tempfile.NamedTemporaryFile("r") as stderr:
        status = Fork(command, env or environment(), CHECKOUT, stdout.name, stderr.name).wait(5 * PATIENCE)
        done = subprocess.CompletedProcess(command, status, stdout.read(), stderr.read())
    assert not check or done.returncode == 0, done.stdout + done.stderr
    return done


def fetch(url, data=None, **headers):
    """Status and body. The status is None when nothing listens."""
    request = urllib.request.Request(url, data, {name.replace("_", "-"): v for name, v in headers.items()})
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as reply:
            return reply.status, reply.read()
    except urllib.error.HTTPError as reply:
        return reply.code, reply.read()
    except OSError:
        return None, b""


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def kill_family(process):
    """As a pulled plug would: nobody gets to tidy up."""
    family = [process]
    with suppress(psutil.NoSuchProcess):
        process.suspend()
        family += process.children(recursive=True)
    for member in family:
        with suppress(psutil.NoSuchProcess):
            member.kill()
    eventually(lambda: all(map(is_gone, family)), "killed processes to end")


def skip_outside_ci(reason):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


class Process:
    """`is_ready` is given the process. `output` is what it has printed since its last start."""

    def __init__(self, command, env, folder, is_ready):
        self.command, self.env, self._folder, self._is_ready = command, env, folder, is_ready
        self.popen = None

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    def start(self, wait=True):
        descriptor, name = tempfile.mkstemp(suffix=".log", dir=self._folder)
        self._log = Path(name)
        with open(descriptor, "w") as log:
            self.popen = self._launch(log)
        return self.wait_until_ready() if wait else self

    def _launch(self, log):
        return subprocess.Popen(
            self.command,
            env=self.env,
            cwd=self._folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
            preexec_fn=dies_with_parent(signal.SIGTERM),
        )

    def wait_until_ready(self):
        wait_until(lambda: not self.is_running() or self._is_ready(self), 5 * PATIENCE, 0.1)
        assert self.is_running() and self._is_ready(self), self.output
        return self

    def is_running(self):
        return self.popen is not None and self.popen.poll() is None

    def kill(self):
        if self.is_running():
            kill_family(psutil.Process(self.popen.pid))
            self.popen.wait()

    def stop(self, how=signal.SIGTERM):
        """Returns the exit status."""
        self.popen.send_signal(how)
        return self.popen.wait(PATIENCE)


class Role(Process):
    """A web server, a worker or beat. `prelude` is Python code that its next start runs first."""

    prelude = ""

    def _launch(self, log):
        return Fork(self.command, self.env, self._folder, self._log, self._log, self.prelude)

    def errors(self):
        return [
            line for line in self.output.splitlines() if re.search('"level": "(ERROR|CRITICAL)', line, re.I)
        ]


class Server(Postgres):
    """A test may kill it. Given `programs`, it is reached over TCP with a password."""

    def __init__(self, home, programs=None):
        self._tcp = {"listen_addresses": "127.0.0.1", "port": str(free_port())} if programs else {}
        # What a killed process has written is safe with the kernel: only a power cut would need fsync.
        tuning = DURABLE | {"shared_buffers": "128MB", "fsync": "off"} | self._tcp
        super().__init__(home, tuning, programs=programs, outlives_us=False)

    def url_for_processes(self, database):
        if not self._tcp:
            return self.url(database)
        with psycopg.connect(self.url("postgres")) as connection:
            connection.execute("ALTER ROLE kase PASSWORD 'only-for-tests'")
        return f"postgresql://kase:only-for-tests@127.0.0.1:{self._tcp['port']}/{database}"

    def kill(self):
        kill_family(self.postmaster())


class Site:
    """An installation whose roles run one by one. Change `env` before starting those that should see it."""

    def __init__(self, folder, postgres, stack, blocker, broker_program=""):
        self.folder, self.postgres, self._stack, self._blocker = folder, postgres, stack, blocker
        postgres.start()
        self.reset()
        broker = Broker(folder / "broker", broker_program)
        self.env = environment(
            DATABASE_URL=postgres.url_for_processes(DATABASE),
            CELERY_BROKER_URL=broker.url,
            KASE_SECRET_KEY=os.environ["KASE_SECRET_KEY"],
            KASE_DATA_DIR=str(folder / "data"),
            KASE_DEMO="1",
            KASE_LOG_LEVEL="info",
        )
        self.broker = self._own(Process(broker.command, self.env, folder, lambda _: broker.answers())).start()

    def reset(self, template=MIGRATED):
        """Puts a copy of `template` in the database's place. Processes that are running connect anew."""
        self.postgres.drop_database(DATABASE)
        self.postgres.create_database(DATABASE, template=template)
        # The demo's clock is wanted, but not its invented traders.
        with self._blocker.unblock(), connected_to(self.postgres.url(DATABASE)):
            JobCursor.objects.bulk_create(
                [JobCursor(name, date(2100, 1, 1)) for name in DEMO_JOBS],
                update_conflicts=True,
                unique_fields=["job"],
                update_fields=["next_day"],
            )
            # Until a checkpoint, a crash would set the copied sequences back behind committed rows.
            connection.cursor().execute("CHECKPOINT")

    @contextmanager
    def database(self):
        """Tasks that this process queues still run here, eagerly: use `send` to reach a worker.

        After PostgreSQL was killed, call `django.db.connection.close()` before the next query.
        """
        with self._blocker.unblock(), connected_to(self.env["DATABASE_URL"]), override_settings(DEMO=True):
            yield

    def set_time(self, text):
        with self.database():
            clock.set_demo_time(almaty(text))

    def send(self, task, *arguments):
        """Queues a task by name now, without waiting for beat."""
        from kase_portal.celery import app

        with app.connection_for_write(self.env["CELERY_BROKER_URL"]) as connection, warnings.catch_warnings():
            warnings.simplefilter("ignore", AlwaysEagerIgnored)
            app.send_task(task, arguments, connection=connection)

    def command(self, *arguments, check=True):
        return run_command(*arguments, env=self.env, check=check)

    @contextmanager
    def holding(self, table):
        """Stops whoever writes to the table.

        Yields a function that waits until someone is stopped, and names the tables that they have written to.
        """

        def stopped():
            eventually(lambda: holder.execute(WAITING, [table]).rowcount, f"a write to {table}")
            return {name for (name,) in holder.execute(WRITTEN, [table])}

        with closing(psycopg.connect(self.env["DATABASE_URL"])) as holder:
            holder.execute(f"LOCK {table} IN SHARE MODE")
            yield stopped

    def web(self, processes=1, wait=True, by_command=False, prelude=""):
        """`by_command` goes through `kase-portal web`, which is slower than starting what that starts."""
        port = free_port()
        address = f"http://127.0.0.1:{port}"
        command = [*KASE_PORTAL, "web", f"--port={port}", f"--processes={processes}"]
        command = command if by_command else roles.web("127.0.0.1", port, processes)
        web = self._role(command, lambda _: fetch(f"{address}/health")[0] == 200)
        web.url, web.prelude = address, prelude
        return web.start(wait)

    def worker(self, processes=2, wait=True, by_command=False):
        command = [*KASE_PORTAL, "worker", f"--processes={processes}"]
        command = command if by_command else roles.worker(processes)
        return self._role(command, lambda worker: worker.output.count(" ready.") >= 3).start(wait)

    def beat(self, wait=True, by_command=False):
        command = [*KASE_PORTAL, "beat"] if by_command else roles.beat()
        return self._role(command, lambda beat: "beat: Starting" in beat.output).start(wait)

    def _role(self, command, is_ready):
        return self._own(Role(command, self.env, self.folder, is_ready))

    def _own(self, process):
        self._stack.callback(process.kill)
        return process


class Portal(Process):
    """`kase-portal start` on a data folder of its own. It is not yet started."""

    def __init__(self, folder, *arguments, program=KASE_PORTAL, env=None):
        self.data = folder / "data"
        command = [*program, "start", "--port=0", f"--data={self.data}", *arguments]
        super().__init__(command, env or environment(), folder, lambda _: " is running at " in self.output)

    @property
    def url(self):
        return re.search(r"is running at (\S+)/", self.output)[1]

    @property
    def own_folder(self):
        return self.data / ("demo" if "--demo" in self.command else "")

    def child(self, name):
        """One of postgres, broker, web, worker and beat; None while it is down."""
        if name == "postgres":
            return Postgres(self.own_folder / "postgres").postmaster()
        with suppress(psutil.NoSuchProcess):
            return psutil.Process(json.loads((self.own_folder / "children.json").read_text())[name]["pid"])
        return None

    def run(self, *arguments, **options):
        """Another command on the same folder."""
        demo = ["--demo"] if "--demo" in self.command else []
        return run_command(*arguments, "--data", self.data, *demo, **options)

    def close(self):
        if self.is_running():
            self.stop()
        server = Postgres(self.own_folder / "postgres")
        if server.postmaster():
            with server.in_use():
                pass


@pytest.fixture(scope="session")
def embedded_postgres(django_db_blocker):
    with server_home() as home:
        server = Server(home)
        copy_migrated_cluster(server.cluster, django_db_blocker)
        with server.in_use():
            yield server


@pytest.fixture(scope="session")
def debian_postgres(django_db_blocker):
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/postgres"))
    if not found or not REDIS:
        skip_outside_ci("Needs Debian's postgresql and redis-server packages")
    with server_home() as home:
        # Before version 16, PostgreSQL's programs find their way back to their folder by its full path.
        home.chmod(0o711)
        with Server(home, found[-1].parent).in_use() as server:
            server.create_database(MIGRATED)
            with django_db_blocker.unblock(), connected_to(server.url(MIGRATED)):
                create_from_models()
            yield server


@pytest.fixture
def site(tmp_path, embedded_postgres, django_db_blocker):
    with ExitStack() as stack:
        yield Site(tmp_path, embedded_postgres, stack, django_db_blocker)


@pytest.fixture
def outside_site(tmp_path, debian_postgres, django_db_blocker):
    with ExitStack() as stack:
        yield Site(tmp_path, debian_postgres, stack, django_db_blocker, REDIS)


@pytest.fixture
def portal(tmp_path):
    portal = Portal(tmp_path)
    try:
        yield portal.start()
    finally:
        portal.close()
