"""These tests share one demo, which has something in nearly every table."""

from datetime import date, time

import pytest
from django.db import transaction

from clearing.admission import leaving
from clearing.models import ContractType
from clearing.money import accounts
from core import clock, timetable
from core.roles import MEMBER_ROLES
from kase_portal.demo import cast, script
from kase_portal.demo.build import build
from members.models import Member


def admit_a_newcomer(demo):
    """A firm with a certificate and nothing else, whose one user holds every role."""
    firm = accounts.enrol(Member(code="NEWCO", name="Newco", repo_admitted=True), ContractType.objects.all())
    cast.add_user("newco", *MEMBER_ROLES, firm=firm)
    # The one kind of request that the demo has none of.
    with cast.playing("gama.operator") as operator:
        leaving.prepare(operator.member, operator, key="test")


@pytest.fixture(scope="module")
def built_demo(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(script, "SCENES", [*script.SCENES, (-1, time(15, 29), admit_a_newcomer)])
        before = set(timetable.JOBS)
        try:
            end = build(date(2025, 4, 20))
        finally:
            for routine in set(timetable.JOBS) - before:
                del timetable.JOBS[routine]
        yield end
        transaction.set_rollback(True)


@pytest.fixture
def demo(built_demo, db):
    with clock.frozen(built_demo):
        yield built_demo
