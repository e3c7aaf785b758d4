"""Web, worker and beat as separate processes, on Debian's PostgreSQL and Redis."""

import json

from django.db import connection

from core.models import Alert, JobCursor
from kase_portal.ops import lateness
from tests.support.processes import eventually, fetch, run_command


def is_late():
    return Alert.objects.filter(key=lateness.ALERT, cleared_at=None).exists()


def someone_waits_for_a_lock():
    with connection.cursor() as cursor:
        return cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted").fetchone()[0]


def test_web_processes_share_the_rate_limit_and_outlast_the_broker_and_the_database(outside_site):
    outside_site.env |= {"KASE_API_REQUESTS_PER_MINUTE": "1", "KASE_PROXIES": "1"}
    webs = [outside_site.web(wait=False) for _ in range(2)]
    one, other = (web.wait_until_ready().url for web in webs)
    # Each client asks each process once. Two clients, as the minute may turn between one's requests.
    asked = [(url, client) for client in ("127.0.0.2", "127.0.0.3") for url in (one, other)]
    assert 429 in [fetch(f"{url}/api/v1/none/", X_Forwarded_For=client)[0] for url, client in asked]
    assert "kase_portal.requests" in {json.loads(line)["logger"] for line in webs[0].output.splitlines()}

    outside_site.broker.kill()
    assert fetch(f"{one}/admin/login/")[0] == 200
    assert fetch(f"{one}/ready") == (200, b'{"database": "ok", "broker": "down"}')

    outside_site.postgres.kill()
    assert (fetch(f"{one}/ready")[0], fetch(f"{one}/health")[0]) == (503, 200)
    outside_site.postgres.start()
    outside_site.broker.start()
    assert fetch(f"{one}/ready") == (200, b'{"database": "ok", "broker": "ok"}')


def test_the_web_server_alone_raises_the_alert_when_no_worker_runs(site):
    site.set_time("2025-04-07 23:00")
    site.web()
    with site.database():
        eventually(is_late, "the alert")


def test_a_busy_worker_takes_up_its_work_again_after_losing_the_broker_and_the_database(site):
    site.set_time("2025-04-07 01:00")
    worker = site.worker(processes=1)
    with site.database():
        connection.cursor().execute("BEGIN; LOCK core_jobcursor")
        site.send("core.tasks.run_timetable")
        eventually(someone_waits_for_a_lock, "the worker to be busy")
        site.broker.kill()
        site.postgres.kill()
        eventually(lambda: "raised unexpected" in worker.output, "the task to fail")
        site.postgres.start()
        site.broker.start()
        connection.close()
        site.send("core.tasks.run_timetable")
        eventually(JobCursor.objects.exists, "the timetable")
    assert worker.stop() == 0


def test_queueing_gives_up_when_the_broker_is_down(site):
    site.broker.kill()
    code = "from core import queueing, tasks; queueing.enqueue(tasks.run_timetable); print('went on')"
    done = run_command("shell", "-v0", "-c", code, env=site.env)
    assert done.stdout == "went on\n"
    assert "Connection refused" in done.stderr
