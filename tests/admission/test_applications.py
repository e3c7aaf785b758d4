from datetime import date
from decimal import Decimal
from uuid import uuid4

import pytest
from django.test import Client
from django.urls import reverse

from clearing.admission import applications
from clearing.admission.models import Application
from clearing.admission.rule_settings import PUBLIC_APPLICATIONS
from clearing.models import ContractType
from core import clock
from core.admin import admin_url
from core.models import Decision
from core.roles import Role
from members import ledger
from members.models import Member, Suspension
from members.suspensions import requirements
from tests.support.books import assert_books_hold
from tests.support.factories import api_client, make_decision, make_user
from tests.support.market import deposit, make_type
from tests.support.paperwork import BIN, fresh, key, refusal_of, trade

OFFICERS = {"head_position": "Chair", "head_name": "Head H.", "accountant_name": "Accountant A."}
FIRM = {"name": "New <b>Firm</b>", "kind": "non_bank", "bin": BIN, "email": "new@example.com", **OFFICERS}


def apply(**changes):
    return applications.apply_in_public(
        key=key(), contract_types=list(ContractType.objects.all()), **FIRM | changes
    )


def types_of(member):
    return sorted(member.cleared_types.values_list("contract_type__code", flat=True))


def test_from_the_public_form_to_the_first_trade(alfa, staff, exchange_details):
    make_type("INKASE", guarantee="1000000")
    visitor = Client()
    types = list(ContractType.objects.values_list("pk", flat=True))
    entries = {**FIRM, "contract_types": types, "undertakes": "on", "_key": "a" * 32}
    for _twice in range(2):
        page = visitor.post(reverse("admission:apply"), entries, follow=True)
    application = Application.objects.get()
    assert "New &lt;b&gt;Firm" in page.text and "<b>Firm" not in page.text
    assert visitor.get(reverse("admission:follow_pdf", args=[application.token])).content.startswith(b"%PDF")
    assert visitor.get(reverse("admission:follow", args=[uuid4()])).status_code == 404

    staff.post(
        admin_url(application, "admit"),
        {"decision": make_decision().pk, "code": "newf", "first_margin": "500"},
    )
    member = Member.objects.get(code="NEWF")
    assert "KZ91990KZT0000000001" in visitor.get(application.public_url).text
    assert "Invite the administrator" in staff.get(admin_url(application)).text
    deposit(member, "2000000", "USDKZT")
    deposit(member, "500")
    deposit(member, "999999.99", "INKASE")
    assert refusal_of(trade, "NEWF", "ALFA", 1)[0] == "member_not_trading"

    deposit(member, "0.01", "INKASE")
    trade("NEWF", "ALFA", 1)
    assert (fresh(member).status, fresh(application).state, types_of(member)) == (
        "active",
        "trading",
        ["INKASE", "USDKZT"],
    )
    assert_books_hold()


def test_the_national_bank_pays_only_margin(alfa):
    member = applications.admit(apply(kind="national_bank"), make_decision(), "NBRK").member
    deposit(member, "99999.99")
    assert fresh(member).status == "admitted"

    deposit(member, "0.01")
    assert (fresh(member).status, ledger.guarantee_accounts(member)) == ("active", {})


def test_only_the_board_decides_and_only_once(alfa):
    application, council = apply(), make_decision(Decision.Body.COUNCIL)

    assert refusal_of(applications.admit, application, council, "NEWF") == ("wrong_body", "CR 3.3")
    assert refusal_of(applications.admit, application, make_decision(), "ALFA")[0] == "invalid"
    applications.refuse(application, make_decision(), "Too little capital")
    assert refusal_of(applications.admit, application, make_decision(), "NEWF")[0] == "wrong_state"
    assert "Too little capital" in Client().get(application.public_url).text
    assert Member.objects.count() == 1


def test_a_members_bin_in_the_public_form_reveals_nothing_and_gains_nothing(alfa):
    Member.objects.update(bin=BIN)
    application = apply()

    assert "ALFA" not in Client().get(application.public_url).text
    assert refusal_of(applications.admit, application, make_decision())[0] == "already_member"


def test_a_repo_member_keeps_its_code(alfa):
    Member.objects.create(code="REPO", name="Repo", bin=BIN, repo_admitted=True)

    assert applications.admit(apply(), make_decision(), "OTHER").member.code == "REPO"


def test_the_public_form_has_a_daily_limit(alfa):
    PUBLIC_APPLICATIONS.change(1, clock.today())
    Client().post(reverse("admission:follow_cancel", args=[apply().token]))

    assert refusal_of(apply)[0] == "too_many"
    assert Application.objects.get().state == "cancelled"


@pytest.mark.parametrize("taken_back", [False, True])
def test_junk_that_is_set_aside_frees_its_place_in_the_day(alfa, client, taken_back):
    PUBLIC_APPLICATIONS.change(1, clock.today())
    junk = apply()
    if taken_back:
        applications.withdraw_public(junk)
    client.force_login(make_user(None, Role.MEMBERSHIP))

    client.post(reverse("admin:admission_application_set_aside", args=[junk.pk]))

    assert "set this application aside" in Client().get(junk.public_url).text
    assert refusal_of(applications.set_aside, junk)[0] == "wrong_state"
    assert apply().state == "submitted"
    assert refusal_of(apply)[0] == "too_many"


def test_a_new_type_opens_when_its_contribution_is_paid(alfa, client):
    index = make_type("INKASE", guarantee="1000000")
    dollar = ContractType.objects.get(code="USDKZT")
    assert refusal_of(alfa.prepare, applications, contract_types=[dollar], **OFFICERS)[0] == "type_held"
    body = {"key": "k", "contract_types": ["INKASE"], **OFFICERS}
    assert api_client(alfa.operator).post("/api/v1/applications/", body).status_code == 201
    assert refusal_of(alfa.prepare, applications, contract_types=[index], **OFFICERS)[0] == "already_open"
    application = applications.sign(applications.sign(Application.objects.get(), alfa.first), alfa.second)
    assert Client().get(application.public_url).status_code == 404

    applications.admit(application, make_decision())
    client.force_login(alfa.operator)
    assert (
        client.get("/api/v1/applications/").json()["results"][0]["first_payments"][0]["left"] == "1000000.00"
    )
    assert all("1,000,000.00" in client.get(url).text for url in ("/", "/membership/", application.url()))
    assert types_of(alfa.member) == ["USDKZT"]
    deposit(alfa.member, "1000001", "INKASE")
    assert (types_of(alfa.member), alfa.margin) == (["INKASE", "USDKZT"], Decimal(3_000_001))


def test_suspension_and_its_lifting(alfa, staff):
    entries = {"decision": make_decision().pk, "reason": "Licence suspended"}
    staff.post(
        reverse("admin:suspend_member"), {**entries, "member": alfa.member.pk, "starts_on": "2025-04-07"}
    )
    suspension = Suspension.objects.get()

    assert alfa.member.is_suspended()
    assert (
        refusal_of(requirements.suspend, alfa.member, make_decision(), clock.today(), "x")[0]
        == "already_suspended"
    )
    assert refusal_of(requirements.suspend, alfa.member, make_decision(), date.max, "x")[0] == "bad_start"
    assert "Licence suspended" in staff.get(admin_url(suspension)).text
    staff.post(admin_url(suspension, "lift"), entries)
    assert not alfa.member.is_suspended()


def test_a_suspension_for_unpaid_fees_is_not_lifted_here(alfa):
    unpaid = Suspension.objects.create(
        member=alfa.member, ground="unpaid", decision=make_decision(), starts_on=clock.today()
    )

    assert refusal_of(requirements.lift, unpaid, make_decision(), "x")[0] == "not_liftable"
