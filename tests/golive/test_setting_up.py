import pytest
from django.urls import reverse

from clearing.models import Certificate, Session
from clearing.rule_settings import BANK_IBAN
from core import stage, timetable
from core.roles import WORKING_STAFF
from kase_portal.golive import invitations
from members import mail
from members.approvals import services
from members.approvals.models import Approval
from members.models import Member, User
from tests.support.books import assert_verifies
from tests.support.exchange import IBAN
from tests.support.factories import api_client, make_user

DETAILS = {
    "beneficiary": "Example Clearing JSC",
    "name": "Example Bank",
    "iban": IBAN,
    "bik": "TESTKZKA",
    "bin": "991349000006",
    "kbe": "15",
}
CONTRACT = {
    "code": "USDKZT",
    "underlying": "currency",
    "tick": "0.01",
    "tick_value": "10",
    "guarantee": "2000000",
    "maintenance_pct": "75",
    "series": "F_U1",
    "execution_date": "2025-06-16",
    "starting_price": "500",
    "price_limit_pct": "2",
}


@pytest.fixture
def administrator(db, exchange_clock, client):
    stage.begin_set_up()
    client.force_login(user := make_user(is_superuser=True))
    return user


def send(client, page, entries, *arguments):
    answer = client.post(reverse(f"admin:{page}", args=arguments), entries)
    assert answer.status_code == 302, answer.context["form"].errors
    return answer.url


def firm(client, code, bin):
    form = client.get(reverse("admin:admit_firm")).context["form"]
    return {
        **form.initial,
        "contract_types": [kind.pk for kind in form.initial["contract_types"]],
        "code": code,
        "name": f"Example {code}",
        "kind": "bank",
        "bin": bin,
        "email": f"{code}@example.com",
        "minute_number": "1",
        "first_margin": "1000000",
        "has_paid": "on",
    }


@pytest.mark.parametrize("now", ["2025-04-13 11:00", "2025-04-14 08:00"])
def test_five_forms_lead_to_a_first_certificate_on_any_day(now, administrator, client, exchange_clock):
    exchange_clock.set(now)
    today = client.get(reverse("admin:index"))
    assert "is not live" in today.text and not any(step.is_done for step in today.context["set_up"]["steps"])
    send(client, "exchange_details", DETAILS)
    send(client, "first_contract", CONTRACT)
    send(client, "admit_firm", firm(client, "ALFA", "991340010004"))
    invitation = client.get(send(client, "admit_firm", firm(client, "BETA", "991340020001")))
    assert invitation.context["form"].initial["email"] == "BETA@example.com"
    form = client.get(reverse("admin:first_session")).context["form"]
    buyer, seller = Member.objects.values_list("pk", flat=True)
    trade = {"series": form.fields["series"].queryset.get().pk, "buyer": buyer, "seller": seller}
    send(client, "first_session", {**form.initial, **trade, "quantity": 200, "price": "501"})
    issued = Certificate.objects.get(member=buyer)
    assert (str(issued.day), issued.initial_margin, issued.top_up) == ("2025-04-11", 4_008_000, 3_008_000)
    assert_verifies()
    client.post(invitation.request["PATH_INFO"], invitation.context["form"].initial)
    assert User.objects.get(member=seller).username == "beta.admin"


def test_the_timetable_clears_no_empty_day_that_would_shut_out_the_opening(
    administrator, client, exchange_clock
):
    send(client, "first_contract", CONTRACT)
    timetable.start()
    exchange_clock.run_to("2025-04-07 16:00")
    assert not Session.objects.filter(state="completed").exists()


def test_going_live_needs_two_people_and_turns_the_guards_on(administrator, client):
    def go():
        return client.post(reverse("admin:go_live"), {"understood": "on"})

    send(client, "first_contract", CONTRACT)
    deputy = make_user(None, *WORKING_STAFF[:2])
    assert "Membership staff” needs two people" in go().text
    make_user(None, WORKING_STAFF[2])
    assert "details are not all given" in go().text
    send(client, "exchange_details", DETAILS)
    client.force_login(deputy)
    assert go().status_code == 403 and api_client(deputy).get("/api/v1/set-up/").json()["live"] is False
    client.force_login(administrator)
    assert go().status_code == 302 and stage.is_live()

    assert "is not live" not in client.get(reverse("admin:index")).text
    assert "live already" in client.post(reverse("admin:first_session")).text
    moved = client.post(reverse("admin:exchange_details"), DETAILS | {"iban": "KZ64990KZT0000000002"})
    assert "must have notice" in moved.text and BANK_IBAN.current() == IBAN
    send(client, "exchange_details", DETAILS | {"name_kk": "Үлгі банк"})
    services.approve(Approval.objects.get(state="pending"), deputy)
    send(client, "admit_firm", firm(client, "ALFA", "991340010004"))
    assert Member.objects.get().status == "admitted"


def test_a_member_added_by_hand_is_offered_admission(administrator, client):
    send(client, "first_contract", CONTRACT)
    page = client.get(send(client, "members_member_add", {"code": "ALFA", "name": "Alfa", "kind": "bank"}))
    assert f"{reverse('admin:admit_firm')}?firm=ALFA" in page.text
    send(client, "admit_firm", firm(client, "ALFA", "991340010004"))
    assert Member.objects.values_list("status", "bin").get() == ("active", "991340010004")
    for code, bin, words in (
        ("BETA", "991340010004", "BIN is that of"),
        ("ALFA", "991340020001", "has the trading"),
    ):
        assert words in client.post(reverse("admin:admit_firm"), firm(client, code, bin)).text


def test_each_user_is_invited_once(administrator, settings, mailoutbox):
    settings.EMAIL_ENABLED = True
    User.objects.create_user("deputy", "deputy@example.com", roles=["risk"])
    for _time in range(2):
        invitations.send_all()
        mail.send_pending()
    assert [message.to for message in mailoutbox] == [["deputy@example.com"]]
