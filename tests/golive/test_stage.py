from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction

from clearing.rule_settings import CALL_DUE
from core import clock, stage
from core.models import SetUp
from core.refusals import Refusal
from members import ledger
from members.approvals import postings, services, setting_changes
from members.approvals.models import Approval
from tests.support.factories import make_user

pytestmark = pytest.mark.django_db


def fund_the_reserve(user, amount):
    accounts = ledger.correspondent(), ledger.reserve_fund()
    return postings.prepare(user, *accounts, Decimal(amount), "Reserve", "The Board's decision")


def test_only_an_administrator_acts_alone_and_only_until_the_portal_is_live(exchange_clock):
    administrator = make_user(is_superuser=True)
    assert stage.is_live()
    stage.begin_set_up()
    made = fund_the_reserve(administrator, 5)
    services.approve(made, administrator)
    assert fund_the_reserve(make_user(), 7).state == "pending"
    assert (made.state, ledger.reserve_fund().balance) == ("approved", 5)
    setting_changes.prepare(administrator, CALL_DUE, "11:00", clock.today(), "Our rules")
    assert CALL_DUE.current().hour == 11

    stage.end_set_up()
    stage.begin_set_up()
    waiting = fund_the_reserve(administrator, 9)
    assert (stage.is_live(), waiting.state) == (True, "pending")
    with pytest.raises(Refusal, match="must have notice"):
        setting_changes.prepare(administrator, CALL_DUE, "12:00", clock.today(), "Our rules")
    for way_round in (
        SetUp.objects.all().delete,
        lambda: SetUp.objects.update(went_live_at=None),
        lambda: Approval.objects.filter(pk=waiting.pk).update(alone=True),
    ):
        with pytest.raises(DatabaseError), transaction.atomic():
            way_round()
