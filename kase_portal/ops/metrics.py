"""Read from the database at each scrape, so that every web process tells the same. None names a member."""

from collections.abc import Iterable, Iterator

from django.apps import apps
from django.db import connection
from django.db.models import Count, Max
from django_fsm import FSMField
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from clearing.fix import links
from clearing.fix.models import Arrival, Link
from core import clock, timetable
from core.models import Alert, JobRun
from kase_portal.ops import lateness, readiness
from members.models import NoticeEmail

# Counting a larger table's rows would make each scrape slow.
MOST_ROWS_COUNTED = 1_000_000


class Metrics(Collector):
    def collect(self) -> Iterator[Metric]:
        now, pending = clock.now(), timetable.pending()
        overdue = dict.fromkeys(timetable.JOBS, 0.0)
        overdue |= {item.job.name: max(0, (now - item.due_at).total_seconds()) for item in pending}
        last_runs = JobRun.objects.values_list("job").annotate(Max("finished_at"))
        yield _gauge(
            "timetable_late_jobs", "Jobs overdue by more than is allowed", len(lateness.late(pending))
        )
        yield _by(["job"], "timetable_overdue_seconds", "How long a job has been due", overdue.items())
        yield _by(
            ["job"],
            "timetable_last_run_timestamp_seconds",
            "When a daily job last finished",
            [(job, moment.timestamp()) for job, moment in last_runs],
        )
        yield _gauge("open_alerts", "Alerts that need staff", Alert.objects.filter(cleared_at=None).count())
        yield _gauge("emails_waiting", "Notices not yet e-mailed", NoticeEmail.objects.count())
        yield _by(["kind", "state"], "records", "Records in each state", _records_by_state())
        connected = [(link.name, link.real_state == Link.State.UP) for link in links.in_use()]
        yield _by(["link"], "fix_link_up", "Whether a FIX link is connected and has caught up", connected)
        yield _gauge("fix_reports_waiting", "FIX reports not yet answered", Arrival.objects.count())
        yield _gauge("broker_up", "Whether the broker answers", readiness.broker_answers())
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_database_size(current_database())")
            yield _gauge("database_bytes", "Size of the database", cursor.fetchone()[0])


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"kase_{name}", meaning, value=value)


def _by(labels: list[str], name: str, meaning: str, rows: Iterable[tuple]) -> Metric:
    family = GaugeMetricFamily(f"kase_{name}", meaning, labels=labels)
    for *label_values, value in rows:
        family.add_metric(label_values, value)
    return family


def _records_by_state() -> Iterator[tuple[str, str, int]]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT relname FROM pg_class WHERE reltuples > %s", [MOST_ROWS_COUNTED])
        too_large = {name for (name,) in cursor.fetchall()}
    for model in apps.get_models():
        machine = next((field for field in model._meta.fields if isinstance(field, FSMField)), None)
        if machine and not model._meta.proxy and model._meta.db_table not in too_large:
            counts = dict(model._base_manager.order_by().values_list(machine.name).annotate(Count("pk")))
            for state, _label in machine.choices or ():
                yield model._meta.label_lower, str(state), counts.get(state, 0)
