"""What the trading system waits for, counted from its token to its answer."""

import pytest
from rest_framework.test import APIClient

from clearing.models import Submission
from core.roles import Role
from members.access import tokens
from tests.intake.test_feed_api import TRADE
from tests.support.factories import make_user
from tests.support.queries import statements


def sender(*roles):
    user = make_user(None, Role.TRADING_SYSTEM, *roles)
    secret = tokens.issue(user, "Feed", roles=[Role.TRADING_SYSTEM])
    return APIClient(headers={"Authorization": f"Bearer {secret}"})


@pytest.mark.parametrize(("route", "most"), [("feed/trades", 10), ("order-checks", 5)])
def test_a_call_keeps_to_its_queries(market, route, most):
    client, body = sender(), {**TRADE, "account": "ALFA/C1", "side": "buy"}
    # The day's first call also notes the token's use, and keeps the day or reads its conditions.
    client.post(f"/api/v1/{route}/", body)

    with statements() as made:
        assert client.post(f"/api/v1/{route}/", {**body, "trade_id": "T/2"}).status_code == 200

    assert len(made) <= most, "\n".join(sql[:100] for sql in made)


def test_staff_stay_staff_under_a_token_with_only_the_trading_systems_role(market):
    sender().post("/api/v1/feed/trades/", TRADE)
    sender(Role.CLEARING).post("/api/v1/feed/trades/", {**TRADE, "trade_id": "T/2"})

    assert [each.source for each in Submission.objects.order_by("pk")] == ["trading_system", "staff"]
