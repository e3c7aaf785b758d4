from unittest import mock

import pytest
from django.db.migrations.recorder import MigrationRecorder
from prometheus_client.parser import text_string_to_metric_families

from core import alerts, timetable
from core.models import Alert
from core.rule_settings import MORNING
from kase_portal.ops import lateness
from members.models import User

pytestmark = pytest.mark.django_db


@pytest.fixture
def morning_job(exchange_clock):
    with mock.patch.dict(timetable.JOBS, clear=True):
        timetable.daily("test.morning", "Morning's work", at=MORNING, lane="test")(lambda day: None)
        timetable.start()
        yield


def open_alerts():
    return [str(alert) for alert in Alert.objects.filter(cleared_at=None)]


def test_late_work_raises_one_alert_which_clears_itself(morning_job, exchange_clock, settings, mailoutbox):
    settings.EMAIL_ENABLED = True
    User.objects.create(username="admin", email="admin@example.kz", is_superuser=True)
    watch = lateness.Watch()
    exchange_clock.set("2025-04-07 09:15")
    watch.look()
    watch.look()
    exchange_clock.set("2025-04-07 09:16")
    watch.look()
    assert open_alerts() == []

    watch.look()
    watch.look()
    [alert] = open_alerts()
    assert "Morning's work was due at" in alert
    assert [message.to for message in mailoutbox] == [["admin@example.kz"]]

    timetable.run_due()
    watch.look()
    assert open_alerts() == []


def test_probes_answer_under_any_host_name_and_without_tls(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert client.get("/admin/").status_code == 301
    for route in ("/health", "/ready"):
        assert client.get(route, headers={"Host": "web-7:8000"}).status_code == 200


def test_not_ready_until_migrated(client):
    MigrationRecorder.Migration.objects.filter(app="members").delete()
    response = client.get("/ready")
    assert (response.status_code, response.json()["database"]) == (503, "not migrated")


@pytest.mark.parametrize(("token", "offered"), [("", "Bearer "), ("right", ""), ("right", "Bearer wrong")])
def test_metrics_need_the_token(client, settings, token, offered):
    settings.METRICS_TOKEN = token
    assert client.get("/metrics", headers={"Authorization": offered}).status_code == 401


def test_metrics_tell_of_late_work_and_alerts(client, settings, morning_job, exchange_clock):
    settings.METRICS_TOKEN = "right"
    alerts.raise_alert("test", "Something")
    exchange_clock.set("2025-04-07 10:00")
    text = client.get("/metrics", headers={"Authorization": "Bearer right"}).content.decode()
    samples = [sample for family in text_string_to_metric_families(text) for sample in family.samples]
    values = {(sample.name, *sample.labels.values()): sample.value for sample in samples}
    assert values["kase_timetable_overdue_seconds", "test.morning"] == 3600
    assert values["kase_timetable_late_jobs",] == values["kase_open_alerts",] == 1
    assert values["kase_records", "members.invoice", "paid"] == 0
