from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction

from clearing.money import payments
from clearing.rule_settings import CALL_DUE
from clearing.transfers import receipts, releases
from core import audit, clock, stage
from core.models import SetUp
from core.refusals import Refusal
from members import ledger
from members.approvals import postings, services, setting_changes
from members.approvals.models import Approval
from tests.support.factories import make_user
from tests.support.market import make_trader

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


def test_the_administrator_vouches_alone_for_money_until_the_portal_is_live(exchange_clock):
    administrator, member = make_user(is_superuser=True), make_trader()
    stage.begin_set_up()
    with audit.acting_as(administrator.username):
        for reference in ("1", "2"):
            payments.receive_by_hand(reference, member, amount=Decimal(5), purpose="margin")
    receipts.confirm(receipts.waiting().first(), administrator)
    assert not releases.is_first_person(administrator.username)
    stage.end_set_up()
    assert releases.is_first_person(administrator.username)
    with pytest.raises(Refusal, match="another person must confirm"):
        receipts.confirm(receipts.waiting().get(), administrator)
