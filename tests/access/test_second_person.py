"""One person can't become two."""

import re

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from core import audit, stage
from core.models import Alert
from core.roles import Role, roles_of
from members import mail
from members.access import approvals as changes
from members.access import password_links, people, second_factor, tokens
from members.approvals import services as approvals
from members.models import User
from tests.access.helpers import (
    NEW_PASSWORD,
    choose_password,
    enrol,
    give_code,
    give_password,
    is_in,
    program,
    sign_in_fully,
)
from tests.access.test_people import refused
from tests.support.factories import make_member, make_user


@pytest.fixture
def admin():
    return make_user(make_member(), Role.MEMBER_ADMIN)


@pytest.fixture
def officer():
    user = make_user(None, Role.MEMBERSHIP)
    enrol(user)
    return user


def fresh(user):
    return User.objects.get(pk=user.pk)


def approve(user, by=None):
    approvals.approve(changes.pending_for(user).get(), by or make_user(None, Role.MEMBERSHIP))
    return fresh(user)


def link_is_good(path):
    return Client().get(path).status_code == 302


def test_an_officer_cannot_take_over_a_signatory(client, settings, mailoutbox):
    settings.EMAIL_ENABLED = True
    officer, signatory = make_user(None, Role.MEMBERSHIP), make_user(make_member(), Role.FIRST_SIGNATORY)
    enrol(signatory)
    sign_in_fully(client, officer)
    for action in ("change_details", "reset_second_factor"):
        url = reverse(f"admin:members_user_{action}", args=[signatory.pk])
        assert "until a second person" in client.post(url, {"email": "mine@example.com"}, follow=True).text
    assert fresh(signatory).email == signatory.email and second_factor.device_of(signatory)
    change = approvals.pending().get(terms__change="details")
    assert refused(approvals.approve, change, officer) == "four_eyes"
    mail.send_pending()
    assert [message.to for message in mailoutbox] == [[signatory.email]] * 2

    approvals.approve(change, make_user(None, Role.MEMBERSHIP))
    mail.send_pending()
    assert fresh(signatory).email == "mine@example.com"
    assert [signatory.email] in [message.to for message in mailoutbox if "mine@example.com" in message.body]


def test_nor_by_way_of_a_lesser_role(officer, admin):
    enrol(admin)
    signatory = make_user(admin.member, Role.FIRST_SIGNATORY)
    people.set_roles(officer, signatory, [Role.VIEWER])
    people.set_details(officer, signatory, "mine@example.com", "", "")
    people.set_roles(admin, signatory, [Role.FIRST_SIGNATORY])
    assert fresh(signatory).roles == ["viewer"]
    assert officer.username in str(changes.pending_for(signatory).get().effect)


@pytest.mark.parametrize("by_mail", [True, False])
def test_a_token_makes_no_administrator(admin, settings, mailoutbox, by_mail):
    settings.EMAIL_ENABLED = by_mail
    api = program(tokens.issue(admin, "HR"))
    answer = api.post(
        "/api/v1/users/", {"username": "x", "email": "x@example.com", "roles": ["member_admin"]}
    )
    assert (answer.status_code, answer.json()["link"]) == (201, "")
    invited, colleague = User.objects.get(username="alfa.x"), make_user(admin.member)
    for _twice in range(2):
        answer = api.put(reverse("api:user_roles", args=[colleague.pk]), {"roles": ["member_admin"]})
        assert (answer.status_code, answer.json()["roles"]) == (200, ["operator"])
    assert [row["state"] for row in api.get("/api/v1/users/changes/").json()["results"]] == ["pending"] * 2
    people.set_active(admin, invited, True)
    mail.send_pending()
    assert not roles_of(fresh(invited)) and not any("/sign-in/" in message.body for message in mailoutbox)


@pytest.mark.parametrize("role", [Role.CLEARING, Role.AUDITOR, Role.CONFIRMER])
def test_a_superuser_makes_no_colleague_alone(role, settings, mailoutbox):
    settings.EMAIL_ENABLED = True
    user = people.invite(make_user(is_superuser=True), None, "new", "new@example.com", [role])
    assert not roles_of(fresh(user))
    assert roles_of(approve(user, make_user())) == {role}
    mail.send_pending()
    choose_password(Client(), mailoutbox[0].body)
    assert fresh(user).check_password(NEW_PASSWORD["new_password1"])


def test_in_set_up_the_administrator_acts_alone():
    stage.begin_set_up()
    chief = make_user(is_superuser=True)
    user = people.invite(chief, None, "new", "new@example.com", [Role.CLEARING])
    assert user.is_active and people.send_password_link(chief, user)


def test_nobody_approves_their_own_promotion_or_that_of_a_leaver():
    chief, clerk = make_user(is_superuser=True), make_user()
    people.set_roles(chief, clerk, [Role.CLEARING, Role.RISK])
    assert refused(approve, clerk, clerk) == "own_account"
    people.set_active(make_user(is_superuser=True), chief, False)
    assert refused(approve, clerk) == "preparer_gone"


def test_a_promotion_shuts_out_whoever_was_shown_the_link(admin):
    enrol(admin)
    user = people.invite(admin, admin.member, "desk", "desk@example.com", [Role.VIEWER])
    choose_password(puppet := Client(), people.send_password_link(admin, user))
    give_password(puppet, user, NEW_PASSWORD["new_password1"])
    people.set_roles(admin, user, [Role.SECOND_SIGNATORY])
    assert fresh(user).roles == ["viewer"] and is_in(puppet)
    user = approve(user)
    assert user.roles == ["second_signatory"] and not user.has_usable_password()
    assert puppet.get("/profile/").url.startswith(reverse("access:login"))


def test_an_approval_is_of_the_account_as_it_was_shown(admin, officer):
    user = make_user(admin.member)
    people.set_roles(officer, user, [Role.FIRST_SIGNATORY])
    people.set_details(officer, user, "mine@example.com", "", "")
    assert refused(approve, user) == "effect_changed"


def test_a_signatory_makes_no_operator_alone_even_with_a_narrow_token():
    both = make_user(make_member(), Role.MEMBER_ADMIN, Role.FIRST_SIGNATORY)
    api = program(tokens.issue(both, "HR", roles=[Role.MEMBER_ADMIN]))
    answer = api.post("/api/v1/users/", {"username": "x", "email": "x@example.com", "roles": ["operator"]})
    assert (answer.json()["user"]["is_active"], answer.json()["link"]) == (False, "")


def test_a_firms_other_administrator_approves_and_each_gets_half_of_the_link(client, admin):
    second, other = make_user(admin.member, Role.MEMBER_ADMIN), Client()
    sign_in_fully(client, admin)
    entries = {"username": "head", "email": "head@example.com", "roles": ["first_signatory"]}
    listed = client.post(reverse("access:invite"), entries, follow=True).text
    user = User.objects.get(username="alfa.head")
    change = changes.pending_for(user).get()
    url = reverse("access:change", args=[change.pk])
    assert url in listed and "?do=approve" not in client.get(url).text
    assert refused(approvals.approve, change, second) == "second_factor_needed"
    stranger = make_user(make_member("BETA"), Role.MEMBER_ADMIN)
    assert refused(approvals.approve, change, stranger) == "not_your_user"
    assert refused(approvals.reject, change, stranger, "No") == "not_your_user"
    give_password(outsider := Client(), stranger)
    assert outsider.get(url).status_code == 404

    sign_in_fully(other, second)
    second_page = other.post(url + "?do=approve", follow=True).text
    first_page = client.get(reverse("access:person", args=[user.pk])).text
    beginning, end = password_links.halves(fresh(user)).values()
    assert [half in page for page in (first_page, second_page) for half in (beginning, end)] == [1, 0, 0, 1]
    assert not link_is_good(re.sub("^http://[^/]+", "", beginning) + "/")
    choose_password(Client(), beginning + end)
    assert fresh(user).has_usable_password() and not password_links.halves(fresh(user))


def test_an_administrator_whom_the_other_made_alone_is_no_second_person(admin):
    stage.begin_set_up()
    twin = people.invite(admin, admin.member, "twin", "twin@example.com", [Role.MEMBER_ADMIN])
    stage.end_set_up()
    enrol(twin)
    user = people.invite(twin, admin.member, "head", "head@example.com", [Role.FIRST_SIGNATORY])
    enrol(admin)
    assert refused(approve, user, admin) == "staff_must_approve"


def test_a_link_that_cannot_be_mailed_is_not_shown_to_one_person(client, admin):
    sign_in_fully(client, make_user(None, Role.MEMBERSHIP))
    page = client.post(reverse("admin:members_user_password_link", args=[admin.pk]), follow=True).text
    assert "/sign-in/password/" not in page and password_links.deliver(admin) == ""
    assert len(password_links.halves(approve(admin))) == 2


def test_restoring_a_user_revives_no_session_token_or_link(client, admin):
    user, halfway = make_user(admin.member), Client()
    recovery = sign_in_fully(client, user)
    give_password(halfway, user)
    api, link = program(tokens.issue(user, "ERP")), password_links.path_for(fresh(user))
    assert link_is_good(link)
    people.set_active(admin, user, False)
    people.set_active(admin, user, True)
    give_code(halfway, recovery[0])
    assert not (is_in(client) or is_in(halfway) or link_is_good(link))
    assert api.get("/api/v1/me/").status_code == 401


@pytest.mark.parametrize("lost_before_the_upgrade", [False, True])
def test_restoring_a_role_revives_no_session_or_token(client, admin, lost_before_the_upgrade):
    user = make_user(admin.member, Role.VIEWER, Role.OPERATOR)
    give_password(client, user)
    api = program(tokens.issue(user, "ERP"))
    if lost_before_the_upgrade:
        User.objects.filter(pk=user.pk).update(roles=[Role.VIEWER])
    people.set_roles(admin, user, [Role.VIEWER])
    people.set_roles(admin, user, [Role.VIEWER, Role.OPERATOR])
    assert not is_in(client) and api.get("/api/v1/me/").json()["roles"] == ["viewer"]


def test_a_leaver_who_could_sign_comes_back_only_with_two(admin, officer):
    user = make_user(admin.member, Role.FIRST_SIGNATORY)
    people.set_active(officer, user, False)
    assert not people.set_active(officer, user, True).is_active
    assert approve(user).is_active


def test_the_command_line_leaves_a_trace(monkeypatch):
    user, _colleague = make_user(), make_user()
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW_PASSWORD["new_password1"])
    call_command("changepassword", user.username)
    call_command("reset_sign_in", user.username)
    call_command("createsuperuser", username="extra", email="extra@example.com", interactive=False)
    assert sum("command line" in str(alert) for alert in Alert.objects.all()) == 3


def test_an_officer_does_not_approve_for_an_account_that_it_set_up_alone(admin, officer):
    with audit.acting_as(officer.username):
        audit.record("invite", admin, "Invited by an earlier release")
    enrol(admin)
    signatory = people.invite(admin, admin.member, "sign", "sign@example.com", [Role.FIRST_SIGNATORY])
    assert refused(approve, signatory, officer) == "set_up_by_you"
    assert approve(signatory).is_active


def test_staff_hear_of_a_token_from_the_command_line(officer, capsys):
    call_command("issue_token", "trading-system")
    assert "trading-system: API token made" in str(Alert.objects.get())
