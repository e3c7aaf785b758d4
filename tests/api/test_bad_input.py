import io
import re

import pytest
from django.core.management import call_command
from drf_spectacular.generators import EndpointEnumerator

from core.roles import Role
from tests.support.factories import api_client, make_user

PAYMENT = '{"member": %s, "amount": "1.00", "purpose": %s, "reference": "1"}'


def post(client, route, written):
    return client.post(f"/api/v1/{route}", written, content_type="application/json")


def test_the_schema_is_valid_and_has_no_warnings():
    schema = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=schema)
    assert "/api/v1/staff/sessions/{day}/preview/" in schema.getvalue()


def test_only_the_public_routes_are_open():
    open_groups = {
        re.match("/api/v1/([^/]+)", path)[1]
        for path, _regex, _method, view in EndpointEnumerator().get_api_endpoints()
        if "HasRole" not in [check.__name__ for check in view.cls(**view.initkwargs).permission_classes]
    }
    assert open_groups == {"announcements", "docs", "force-majeure", "fund-totals", "public", "schema"}


@pytest.mark.parametrize(
    ("member", "purpose", "field"),
    [
        (r'"A\u0000"', '"margin"', "member"),
        ('"ALFA"', r'"\ud800"', "purpose"),
        ('{"code": 1}', '"margin"', "member"),
    ],
)
def test_what_is_not_text_is_refused_by_field(clearing, member, purpose, field):
    answer = post(clearing, "staff/payments/", PAYMENT % (member, purpose))
    assert (answer.status_code, list(answer.json()["fields"])) == (400, [field])


def test_a_whole_surrogate_pair_is_text(clearing):
    minute = r'{"body": "board", "decided_on": "2025-04-07", "minute_number": "1", "subject": "\ud83d\ude00"}'
    assert post(clearing, "staff/decisions/", minute).json()["subject"] == "\U0001f600"


@pytest.mark.parametrize("written", ["[" * 100_000, "9" * 5000, b"\xff"], ids=["deep", "long", "bytes"])
def test_unreadable_json(clearing, written):
    assert post(clearing, "staff/payments/", written).json()["code"] == "parse_error"


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31"])
def test_a_far_day_is_refused(db, day):
    minute = {"body": "board", "decided_on": day, "minute_number": "1", "subject": "Far"}
    answer = api_client(make_user(None, Role.RISK)).post("/api/v1/staff/decisions/", minute)
    assert list(answer.json()["fields"]) == ["decided_on"]


def test_an_unknown_address_has_the_usual_error(clearing):
    answer = clearing.get("/api/v1/staff/sessions/2025-02-30/")
    assert (answer.status_code, answer.json()["code"]) == (404, "not_found")


@pytest.mark.parametrize("moment", ["0001-01-01T00:00:00", "9999-12-31T23:59:59-12:00"])
@pytest.mark.parametrize(
    ("route", "field"),
    [("feed/orders/", "time"), ("repo/reports/", "settled_at"), ("staff/payments/", "received_at")],
)
def test_a_far_moment_is_refused(clearing, route, field, moment):
    answer = clearing.post(f"/api/v1/{route}", {field: moment})
    assert answer.json()["fields"][field] == ["The year is out of range."]
