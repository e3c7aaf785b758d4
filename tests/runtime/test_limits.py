import json
import logging
from types import SimpleNamespace

import pytest

from kase_portal.ops import middleware
from kase_portal.ops.logs import JsonFormatter
from kase_portal.ops.rate_limit import RequestCounter

pytestmark = pytest.mark.django_db

PAGE, API = "/admin/login/", "/api/v1/no-such-route/"


@pytest.fixture
def wall_clock(monkeypatch):
    clock = SimpleNamespace(now=6015, perf_counter=lambda: 0)
    clock.time = lambda: clock.now
    monkeypatch.setattr(middleware, "time", clock)
    return clock


def test_requests_past_the_limit_wait_for_the_next_minute(client, settings, wall_clock):
    settings.PAGE_REQUESTS_PER_MINUTE, settings.API_REQUESTS_PER_MINUTE = 2, 3
    assert [client.get(API).status_code for _ in range(3)] == [404] * 3
    refused = client.get(API)
    assert (refused.status_code, refused["Retry-After"]) == (429, "45")
    assert refused.json()["code"] == "too_many_requests"
    assert [client.get(PAGE).status_code == 429 for _ in range(3)] == [False, False, True]
    assert client.get(API, REMOTE_ADDR="127.0.0.2").status_code == 404
    assert client.get("/health").status_code == 200
    wall_clock.now += 45
    assert client.get(API).status_code == 404


@pytest.mark.parametrize(("proxies", "statuses"), [(0, [404, 429, 429]), (1, [404, 429, 404])])
def test_only_our_own_proxy_names_the_client(client, settings, wall_clock, proxies, statuses):
    settings.API_REQUESTS_PER_MINUTE, settings.TRUSTED_PROXIES = 1, proxies
    chains = ["127.0.0.2", "127.0.0.9, 127.0.0.2", "127.0.0.3"]
    assert [client.get(API, headers={"X-Forwarded-For": chain}).status_code for chain in chains] == statuses


def test_processes_share_the_count_and_go_on_counting_without_the_broker(site):
    one, other = (RequestCounter(site.env["CELERY_BROKER_URL"]) for _ in range(2))
    assert [one.count("a", 1), other.count("a", 1), one.count("a", 1), one.count("b", 1)] == [1, 2, 3, 1]
    site.broker.kill()
    assert [other.count("a", 1), other.count("a", 1)] == [2, 3]


@pytest.mark.parametrize(("kind", "megabytes"), [("application/json", 20), ("text/csv", 300)])
def test_a_body_past_the_limit_is_refused_unread(client, kind, megabytes):
    def post(length):
        return client.post(API, "{}", content_type=kind, CONTENT_LENGTH=str(length))

    assert post(megabytes * 2**20).status_code == 404
    refused = post(megabytes * 2**20 + 1)
    assert refused.status_code == 413
    assert refused.json()["detail"] == f"The request is larger than the limit of {megabytes} MB."


def test_a_body_of_unknown_length_is_refused_and_not_read_as_empty(client):
    assert client.generic("POST", API, headers={"Transfer-Encoding": "chunked"}).status_code == 411


def test_pages_load_nothing_from_other_origins(client):
    assert client.get(PAGE, follow=True)["Content-Security-Policy"].startswith("default-src 'self';")


def test_each_request_is_logged_as_json_with_its_id(client, caplog):
    caplog.set_level(logging.INFO, "kase_portal.requests")
    caplog.handler.setFormatter(JsonFormatter())
    kept = client.get(PAGE, {"secret": "x"}, headers={"X-Request-ID": "from-the-proxy"})
    replaced = client.get(PAGE, headers={"X-Request-ID": "<not an id>"})
    lines = [json.loads(line) for line in caplog.text.splitlines()]
    assert [line["request_id"] for line in lines] == ["from-the-proxy", replaced["X-Request-ID"]]
    assert replaced["X-Request-ID"].isalnum()
    assert (lines[0]["route"], lines[0]["status"]) == (PAGE, kept.status_code)
    assert "secret" not in caplog.text
