"""`kase-portal start` on a terminal, with Debian's PostgreSQL and Redis."""

import os
import pty
import re
import select
import signal
import subprocess

from core.models import JobCursor
from members.models import User
from tests.support.processes import DEMO_JOBS, KASE_PORTAL, PATIENCE, eventually, fetch


def read_until(terminal, words):
    shown = b""
    while words.encode() not in shown:
        assert select.select([terminal], [], [], PATIENCE)[0], shown
        shown += os.read(terminal, 4096)
    return shown.decode()


def test_asks_for_the_first_administrator_and_starts_no_server_of_its_own(outside_site):
    del outside_site.env["KASE_DEMO"]
    terminal, its_end = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), its_end)
    command = [*KASE_PORTAL, "start", "--port=0"]
    portal = subprocess.Popen(command, env=outside_site.env, start_new_session=True, **streams)
    os.close(its_end)
    password = "a long enough phrase"
    try:
        answers = {"Username": "first", "mail": "first@example.kz", "Password": password, "again": password}
        for question, answer in answers.items():
            read_until(terminal, question)
            os.write(terminal, f"{answer}\n".encode())
        url = re.search(r"is running at (\S+)/", read_until(terminal, "Ctrl-C"))[1]
        assert fetch(f"{url}/ready") == (200, b'{"database": "ok", "broker": "ok"}')
        with outside_site.database():
            assert User.objects.get(is_superuser=True).username == "first"
            eventually(JobCursor.objects.exclude(job__in=DEMO_JOBS).exists, "beat and the worker")
        assert not {"postgres", "broker"} & {path.name for path in (outside_site.folder / "data").iterdir()}
    finally:
        portal.send_signal(signal.SIGINT)
        status = portal.wait(PATIENCE)
        os.close(terminal)
    assert status == 0
