import threading
from contextlib import ExitStack, closing, contextmanager
from unittest import mock

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, connections
from django.urls import reverse
from drf_spectacular.generators import SchemaGenerator
from rest_framework import serializers
from rest_framework.test import APIClient

from core import waiting
from core.api import schema
from core.models import Decision
from core.roles import Role
from kase_portal.runtime import gunicorn_settings
from tests.support.factories import api_client, make_user

DECISION = {"body": "board", "decided_on": "2025-04-01", "minute_number": "1", "subject": "A test"}
HOLD_DECISIONS = "SELECT pg_advisory_xact_lock(hashtextextended('decisions', 0))"


@contextmanager
def elsewhere(statement):
    with closing(connections.create_connection("default")) as other, other.cursor() as cursor:
        cursor.execute("BEGIN")
        cursor.execute(statement)
        yield
        cursor.execute("ROLLBACK")


def test_a_long_list_is_refused_before_its_items_are_checked(db):
    with mock.patch.object(serializers.CharField, "run_validation") as check:
        answer = APIClient().post("/api/v1/public/applications/", {"contract_types": [""] * 200_000})
    assert (answer.status_code, check.call_count) == (400, 0)
    assert answer.json()["fields"] == {"contract_types": ["A list may hold at most 1000 items."]}


def test_a_body_of_too_many_values_is_refused_unparsed(db):
    answer = APIClient().post(
        "/api/v1/public/applications/", "[" + "[]," * 200_000, content_type="application/json"
    )
    assert "more than 250000 values" in answer.text


@pytest.mark.parametrize(
    ("count", "words"), [(1_001, "This field is required"), (10_001, "at most 10000 items")]
)
def test_a_route_that_takes_batches_keeps_its_own_limit(db, count, words):
    feed = api_client(make_user(None, Role.TRADING_SYSTEM))
    assert words in feed.post("/api/v1/feed/trades/batch/", {"trades": [{}] * count}).text


def test_the_schema_is_made_once_whatever_the_query(db, client, monkeypatch):
    monkeypatch.setattr(schema, "_rendered", {})
    with mock.patch.object(SchemaGenerator, "get_schema", return_value={"openapi": "3"}) as make:
        for query in ("", "?lang=xx", "?version=2", "?lang=en-gb&x=1"):
            assert client.get(f"/api/v1/schema/{query}").text == "openapi: '3'\n"
        assert make.call_count == 1
        assert client.get("/api/v1/schema/", headers={"Accept": "application/json"}).json() == {
            "openapi": "3"
        }


@pytest.mark.parametrize("holding", [HOLD_DECISIONS, "LOCK TABLE core_decision IN EXCLUSIVE MODE"])
def test_a_request_that_cannot_get_its_lock_is_told_to_try_again(clearing, monkeypatch, holding):
    monkeypatch.setattr(waiting, "REQUEST_SECONDS", 0.05)
    with elsewhere(holding):
        busy = clearing.post("/api/v1/staff/decisions/", DECISION)
        assert clearing.get("/api/v1/staff/decisions/").json()["count"] == 0
    assert (busy.status_code, busy.json()["code"], busy["Retry-After"]) == (503, "busy", "5")
    assert clearing.post("/api/v1/staff/decisions/", DECISION).status_code == 201


def test_a_busy_page_offers_to_send_the_same_form_again(db, client, monkeypatch):
    monkeypatch.setattr(waiting, "REQUEST_SECONDS", 0.05)
    client.force_login(make_user())
    with elsewhere("LOCK TABLE core_decision IN EXCLUSIVE MODE"):
        busy = client.post(reverse("admin:core_decision_add"), {**DECISION, "subject": '"<b>'})
    assert (busy.status_code, Decision.objects.count()) == (503, 0)
    assert "Send it again" in busy.text
    assert 'name="subject" value="&quot;&lt;b&gt;"' in busy.text


def test_writers_past_the_waiting_places_give_up_their_threads_at_once(monkeypatch):
    room, now = waiting._WaitingRoom(), [0]
    monkeypatch.setattr(waiting, "monotonic", lambda: now[0])
    with mock.patch.object(threading, "get_ident", iter(range(100)).__next__), ExitStack() as writers:
        waits = [writers.enter_context(room.place()) for _ in range(waiting.WAITING_PLACES + 1)]
        now[0] = 1
        waits.append(writers.enter_context(room.place()))
    assert waits == [5] * waiting.WAITING_PLACES + [0.5, 0.01]
    with room.place() as seconds:
        assert seconds == 5
    assert gunicorn_settings.threads >= 2 * waiting.WAITING_PLACES


def test_few_requests_read_members_files_at_once(alfa, monkeypatch):
    def send():
        file = SimpleUploadedFile("a.csv", b"nothing")
        return api_client(alfa.operator).post("/api/v1/what-if/file/", {"file": file}, "multipart")

    monkeypatch.setattr(waiting, "_places_for_files", places := threading.BoundedSemaphore(1))
    with places:
        busy = send()
    assert (busy.status_code, busy.json()["code"]) == (503, "busy")
    assert [send().json()["code"] for _ in range(2)] == ["no_header"] * 2


def test_work_outside_a_request_has_a_bound_too(db):
    with connection.cursor() as cursor:
        cursor.execute("SHOW lock_timeout")
        assert cursor.fetchone() == ("2min",)
