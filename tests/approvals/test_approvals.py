from concurrent.futures import ThreadPoolExecutor
from datetime import date, time
from decimal import Decimal
from threading import Barrier

import pytest
from django.db import DatabaseError, connection, transaction
from django.urls import reverse
from django.utils import translation

from clearing.models import Session
from clearing.money import margin_calls
from core import audit, clock, formats
from core.refusals import Refusal
from core.roles import Role
from core.rule_settings import END_OF_DAY
from members import ledger
from members.approvals import postings, services, setting_changes
from members.approvals.models import Approval
from members.models import Account
from tests.support.books import assert_books_hold
from tests.support.factories import api_client, make_user
from tests.support.market import make_trader

pytestmark = pytest.mark.django_db


@pytest.fixture
def alfa(exchange_clock):
    return make_trader(margin="1000")


def credit(member, user, amount="250.05", key=""):
    accounts = ledger.correspondent(), ledger.margin_account(member)
    return postings.prepare(user, *accounts, Decimal(amount), "Correction", "Bank's letter", key)


def debit(member, user, amount):
    accounts = ledger.margin_account(member), ledger.reserve_fund()
    return postings.prepare(user, *accounts, Decimal(amount), "Correction", "Bank's letter")


def code_of_refusal(service, *arguments):
    with pytest.raises(Refusal) as caught:
        service(*arguments)
    return caught.value.code


def test_money_moves_once_and_only_on_a_second_persons_word(alfa):
    maker = make_user(is_superuser=True)
    with translation.override("ru"):
        approval = credit(alfa, maker)
    assert code_of_refusal(services.approve, approval, maker) == "four_eyes"
    for other in (make_user(None, Role.AUDITOR), make_user(None, Role.RISK), make_user(alfa)):
        assert code_of_refusal(services.approve, approval, other) == "role_needed"
    assert ledger.margin_balance(alfa) == 1000

    services.approve(approval, make_user())
    assert code_of_refusal(services.approve, approval, make_user()) == "wrong_state"
    assert ledger.margin_balance(alfa) == Decimal("1250.05")
    assert [event.action for event in audit.history(approval)] == ["prepare", "approve"]
    assert alfa.notices.filter(kind="manual_posting").count() == 1
    assert_books_hold()


def test_a_posting_meets_a_margin_call(alfa):
    margin_calls.issue(Session.objects.create(day=clock.today()), alfa, Decimal(1200), Decimal(200))
    services.approve(credit(alfa, make_user()), make_user())
    assert margin_calls.open_call(alfa) is None


def test_money_that_has_gone_meanwhile_leaves_it_waiting(alfa):
    maker, checker = make_user(), make_user()
    first, second = debit(alfa, maker, "600"), debit(alfa, maker, "700")
    services.approve(first, checker)
    assert code_of_refusal(services.approve, second, checker) == "insufficient_funds"
    assert list(services.pending()) == [second]


def test_what_cannot_be_posted_is_not_prepared(alfa):
    maker, margin = make_user(), ledger.margin_account(alfa)
    for target in (margin, ledger.exchange_account(Account.Kind.SUSPENSE)):
        assert (
            code_of_refusal(postings.prepare, maker, margin, target, Decimal(1), "a", "b") == "bad_accounts"
        )
    assert code_of_refusal(debit, alfa, maker, "0.001") == "bad_amount"
    assert code_of_refusal(debit, alfa, maker, "1000.01") == "insufficient_funds"


def test_a_form_sent_twice_prepares_once(alfa):
    maker = make_user()
    assert credit(alfa, maker, key="k") == credit(alfa, maker, key="k")
    assert code_of_refusal(credit, alfa, maker, "1", "k") == "key_reused"
    assert code_of_refusal(credit, alfa, make_user()) == "already_prepared"


def test_rejection_and_withdrawal_move_nothing(alfa):
    maker, checker = make_user(), make_user()
    assert services.reject(credit(alfa, maker), checker, "Wrong firm").state == "rejected"
    again = credit(alfa, maker)
    assert code_of_refusal(services.withdraw, again, checker) == "not_the_preparer"
    assert services.withdraw(again, maker).state == "withdrawn"
    assert code_of_refusal(services.approve, again, checker) == "wrong_state"
    assert ledger.margin_balance(alfa) == 1000


def test_the_database_holds_the_terms_and_the_four_eyes(alfa):
    maker = make_user()
    credit(alfa, maker)
    for change in ({"terms": {}}, {"state": "approved", "decided_by": maker}):
        with pytest.raises(DatabaseError), transaction.atomic():
            Approval.objects.update(**change)


def test_a_setting_is_approved_only_as_it_was_shown(exchange_clock):
    maker, checker, day = make_user(), make_user(None, Role.RISK), date(2025, 4, 9)
    first, second = (
        setting_changes.prepare(maker, END_OF_DAY, hour, day, "x") for hour in ("17:00", "19:00")
    )
    services.approve(first, checker)
    assert (END_OF_DAY.current(), END_OF_DAY.on(day)) == (time(18), time(17))
    assert code_of_refusal(services.approve, second, checker) == "effect_changed"
    exchange_clock.set("2025-04-10 08:00")
    assert code_of_refusal(services.approve, second, checker) == "setting_backdated"


def test_the_pages_show_the_approver_the_money(alfa, client):
    client.force_login(make_user())
    entries = {
        "source": ledger.margin_account(alfa).pk,
        "target": ledger.reserve_fund().pk,
        "amount": "999,5",
    }
    url = reverse("admin:approvals_approval_prepare_posting")
    page = client.post(url, {**entries, "wording": "<b>Fee</b>", "reason": "Letter"}).url
    approve = reverse("admin:approvals_approval_approve", args=[Approval.objects.get().pk])
    assert approve not in client.get(page).text

    client.force_login(make_user())
    assert approve in client.get(page).text
    assert "Manual posting of" in client.get(reverse("admin:approvals_approval_changelist")).text
    shown = client.get(approve).text
    for words in (
        "Margin account: ALFA JSC (ALFA)",
        "Reserve fund",
        formats.tenge(Decimal("999.5")),
        "&lt;b&gt;",
    ):
        assert words in shown
    client.post(approve)
    assert ledger.margin_balance(alfa) == Decimal("0.50")


def test_a_setting_is_proposed_from_its_page(exchange_clock, client):
    url = reverse("admin:approvals_change_setting", args=[END_OF_DAY.key])
    entries = {"value": "17:00", "valid_from": "2025-04-08", "source": "Minute 4"}
    client.force_login(make_user(None, Role.AUDITOR))
    assert client.post(url, entries).status_code == 403
    client.force_login(make_user())
    assert client.post(url, {**entries, "value": "soon"}).context["form"].errors
    assert "17:00" in client.post(url, entries, follow=True).text


def test_two_approvers_at_once_post_once(transactional_db):
    member = make_trader(margin="1000")
    approval, together = credit(member, make_user()), Barrier(2)

    def approve(user):
        together.wait()
        try:
            return services.approve(approval, user).state
        except Refusal as refusal:
            return refusal.code
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(approve, [make_user(), make_user()])) == ["approved", "wrong_state"]
    assert ledger.margin_balance(member) == Decimal("1250.05")


def test_the_api_shows_the_money_and_keeps_the_four_eyes(alfa):
    maker = make_user()
    url = f"/api/v1/approvals/{credit(alfa, maker).pk}/"
    assert api_client(make_user(alfa)).get(url).status_code == 403
    assert api_client(maker).get(url).json()["moves"] == [
        {
            "from_account": "Correspondent account",
            "to_account": "Margin account: ALFA JSC (ALFA)",
            "amount": "250.05",
        }
    ]
    assert api_client(maker).post(f"{url}approve/").json()["code"] == "four_eyes"
    assert api_client(make_user()).post(f"{url}approve/").json()["state"] == "approved"
    assert api_client(make_user()).post(f"{url}reject/", {"reason": "Late"}).json()["code"] == "wrong_state"
