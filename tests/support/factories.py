"""Firms and people for tests. For a firm that can trade futures, see tests/support/market.py."""

from itertools import count

from rest_framework.test import APIClient

from core import clock
from core.models import Decision
from core.roles import Role
from members.models import Member, User

_numbers = count(1)


def make_member(code="ALFA", **fields):
    fields = {"name": f"{code} JSC", "status": Member.Status.ACTIVE, "repo_admitted": True, **fields}
    return Member.objects.create(code=code, **fields)


def make_user(member=None, *roles, **fields):
    """A member's operator, or clearing staff, unless roles are given. The password is "password"."""
    roles = roles or [Role.OPERATOR if member else Role.CLEARING]
    username = fields.pop("username", f"user{next(_numbers)}")
    fields.setdefault("email", f"{username}@example.com")
    return User.objects.create_user(username, password="password", member=member, roles=list(roles), **fields)


def make_decision(body=Decision.Body.BOARD):
    return Decision.objects.create(
        body=body, decided_on=clock.today(), minute_number=str(next(_numbers)), subject="For a test"
    )


def api_client(user):
    client = APIClient()
    client.force_authenticate(user)
    return client
