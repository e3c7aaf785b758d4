"""The calendar, firms, invoices, force majeure and repo: what one person can and can't do."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core import audit, calendar, clock
from core.admin import admin_url, list_url
from core.models import Alert, AuditEvent, DayOverride, Decision, ForceMajeure
from core.roles import Role
from members import invoices
from members.models import Invoice, Member
from repo.models import Claim, Controller, DepositoryAccount, Sanction
from repo.settlement import reports
from tests.pages.conftest import words
from tests.pages.test_staff_pages import confirm
from tests.repo.conftest import market  # noqa: F401
from tests.repo.support import again
from tests.support.approving import approve_waiting
from tests.support.factories import make_decision, make_member, make_user

pytestmark = pytest.mark.usefixtures("exchange_clock")
COUNCIL = Decision.Body.COUNCIL


def test_one_person_cannot_make_tomorrow_a_day_off_or_move_or_delete_one(clerk):
    def days_off():
        return [day for day in (8, 9) if not calendar.is_working_day(date(2025, 4, day))]

    member = make_member()
    asked = clerk.post(f"{list_url(DayOverride)}add/", {"day": "2025-04-08", "reason": "Mourning"})
    assert (asked.status_code, days_off(), member.notices.count()) == (302, [], 0)
    assert not AuditEvent.objects.filter(subject_type="core.dayoverride").exists()
    approve_waiting()
    assert days_off() == [8] and member.notices.count() == 1

    clerk.post(admin_url(DayOverride.objects.get()), {"day": "2025-04-09", "reason": "Mourning"})
    assert days_off() == [8]
    approve_waiting()
    assert clerk.post(admin_url(DayOverride.objects.get(), "delete"), {"post": "yes"}).status_code == 302
    assert days_off() == [9]
    approve_waiting()
    assert (days_off(), member.notices.count()) == ([], 4)


def edit_firm(client, member, **changes):
    entries = {"code": member.code, "name": member.name, "kind": member.kind, "bin": member.bin}
    return client.post(admin_url(member), entries | changes)


@pytest.mark.parametrize("status", [Member.Status.ACTIVE, Member.Status.EXPELLED])
def test_an_expelled_firm_returns_to_repo_by_the_council_and_two_people(clerk, status):
    member = make_member(status=status, repo_admitted=False, bin="991340010004")
    if status == Member.Status.ACTIVE:
        audit.record("end_repo", member, "")
    assert "Exchange Council. (RR 31)" in words(edit_firm(clerk, member, repo_admitted="on"))
    edit_firm(clerk, member, repo_admitted="on", decision=make_decision(COUNCIL).pk)
    # Freeing its BIN would let it be entered again as a new firm.
    edit_firm(clerk, member, bin="")
    assert Member.objects.values_list("repo_admitted", "bin").get() == (False, "991340010004")
    approve_waiting()
    assert Member.objects.values_list("repo_admitted", "bin").get() == (True, "")
    assert member.notices.count() == 2


def test_one_person_opens_and_closes_repo_to_a_firm_in_good_standing(clerk):
    member = make_member(repo_admitted=False)
    edit_firm(clerk, member, repo_admitted="on")
    assert Member.objects.get().repo_admitted
    edit_firm(clerk, member)
    assert (Member.objects.get().repo_admitted, member.notices.count()) == (False, 1)


@pytest.mark.parametrize(
    "action, entries, state",
    [("pay", {"amount": "900"}, "paid"), ("cancel", {"reason": "Waived"}, "cancelled")],
)
def test_one_person_cannot_clear_a_members_debt(clerk, action, entries, state):
    lines = [invoices.Line("Penalty", Decimal(900))]
    invoice = invoices.issue("p", make_member(), Invoice.Kind.PENALTY, "Penalty", lines, clock.now())
    assert "900.00" in words(clerk.post(admin_url(invoice, action), entries, follow=True))
    assert Invoice.objects.get().state == "unpaid"
    approve_waiting()
    assert Invoice.objects.get().state == state


def test_force_majeure_is_one_persons_word_only_for_the_last_day(clerk, exchange_clock):
    declare = reverse("admin:core_forcemajeure_declare")
    entries = {"ground": "payment_system", "description": "Payments are down."}
    confirm(clerk, declare, entries | {"began_at": "2025-03-01T07:00", "ended_at": "2025-04-01T07:00"})
    assert not ForceMajeure.objects.exists()
    approve_waiting()
    confirm(clerk, declare, entries | {"began_at": "2025-04-07T07:00"})
    assert ForceMajeure.objects.count() == 2
    assert "Done by clerk with no second person" in str(Alert.objects.get())

    exchange_clock.set("2025-04-10 12:00")
    lasting = ForceMajeure.objects.filter(ended_at=None)
    clerk.post(admin_url(lasting.get(), "end"), {"ended_at": "2025-04-07T09:00"})
    assert lasting.exists()
    approve_waiting()
    assert not lasting.exists()


def test_a_suspension_alerts_colleagues_and_fixes_its_decision(clerk):
    member, decision = make_member(), make_decision()
    entries = {"member": member.pk, "decision": decision.pk, "starts_on": "2025-04-07", "reason": "Licence"}
    clerk.post(reverse("admin:suspend_member"), entries)
    assert "Suspend ALFA" in str(Alert.objects.get())
    assert clerk.post(admin_url(decision), {"minute_number": "9", "subject": "Other"}).status_code == 403


def test_two_people_change_who_confirms_for_an_account(market, clerk):  # noqa: F811
    market.control("ALFA")
    account, controller = DepositoryAccount.objects.get(number="DEPO-ALFA"), Controller.objects.get()
    stranger, notices = make_user(None, Role.CONFIRMER), account.member.notices.count()
    clerk.post(admin_url(controller), {"name": controller.name, "users": [stranger.pk]})
    assert not stranger.controllers.exists()
    approve_waiting()
    assert controller.users.get() == stranger

    clerk.post(admin_url(account), {"number": "ELSEWHERE", "controller": "", "is_open": "on"})
    assert (again(account).number, again(account).controller) == ("DEPO-ALFA", controller)
    approve_waiting()
    assert (again(account).number, again(account).controller) == ("ELSEWHERE", None)
    assert account.member.notices.count() == notices + 2


def test_two_people_award_damages_and_expel(market, clerk, exchange_clock):  # noqa: F811
    deal = market.opened()
    exchange_clock.set(f"{deal.closing_date} 12:00")
    reports.fail_due_leg(again(deal), "seller")
    clerk.post(admin_url(deal, "damages"), {"amount": "900 000 000", "basis": "Award 3"})
    expulsion = {"side": "seller", "kind": "expelled_for_break", "decision": make_decision(COUNCIL).pk}
    clerk.post(admin_url(deal, "sanction"), expulsion)
    damages = Claim.objects.filter(kind=Claim.Kind.DAMAGES)
    assert not damages.exists() and not Sanction.objects.exists()
    approve_waiting()
    assert (damages.get().amount, again(deal.seller).repo_admitted) == (900_000_000, False)
