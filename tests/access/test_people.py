import os
import subprocess
import sys

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from core.refusals import Refusal
from core.roles import Role
from members.access import lockout, people, second_factor, tokens
from members.approvals import services as approvals
from members.models import User
from tests.access.helpers import (
    NEW_PASSWORD,
    choose_password,
    enrol,
    give_password,
    is_in,
    program,
    sign_in_fully,
)
from tests.support.factories import api_client, make_member, make_user

INVITATION = {"username": "Desk", "email": "desk@example.com", "roles": ["operator"]}


@pytest.fixture
def admin():
    return make_user(make_member(), Role.MEMBER_ADMIN)


def refused(service, *arguments, **entries):
    with pytest.raises(Refusal) as caught:
        service(*arguments, **entries)
    return caught.value.code


@pytest.mark.parametrize("by_mail", [True, False])
def test_an_invited_user_chooses_a_password_and_signs_in(client, admin, settings, mailoutbox, by_mail):
    settings.EMAIL_ENABLED = by_mail
    give_password(client, admin)
    answer = client.post(reverse("access:invite"), INVITATION, follow=True)
    assert ("/sign-in/password/" in answer.text) != by_mail
    user, newcomer = User.objects.get(username="alfa.desk"), Client()
    assert "Invited as: Operator" in client.get(reverse("access:person", args=[user.pk])).text

    choose_password(newcomer, mailoutbox[0].body if by_mail else answer.context["secrets"][0])
    give_password(newcomer, user, NEW_PASSWORD["new_password1"])
    assert is_in(newcomer)
    assert refused(people.allow_password_link, admin, user) == "staff_only"


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"roles": ["clearing"]}, "bad_roles"),
        ({"roles": ["trading_system"]}, "bad_roles"),
        ({"roles": []}, "bad_roles"),
        ({"roles": ["operator", "second_signatory"]}, "roles_clash"),
        ({"roles": ["first_signatory", "second_signatory"]}, "roles_clash"),
        ({"roles": ["first_signatory"]}, "second_factor_needed"),
        ({"username": "two words"}, "invalid"),
        ({"username": "TAKEN"}, "invalid"),
        ({"email": "Alfa.Taken@example.com"}, "email_taken"),
    ],
)
def test_bad_invitations(admin, change, code):
    make_user(admin.member, username="alfa.taken")
    assert refused(people.invite, admin, admin.member, **{**INVITATION, **change}) == code
    assert User.objects.count() == 2


def test_an_administrator_appoints_others_and_never_themselves(client, admin):
    colleague = make_user(admin.member)
    sign_in_fully(client, admin)
    client.post(reverse("access:roles", args=[colleague.pk]), {"roles": ["first_signatory"]})
    assert User.objects.get(pk=colleague.pk).roles == ["first_signatory"]
    assert admin.member.notices.filter(kind="user").count() == 1
    assert refused(people.set_roles, admin, admin, ["member_admin", "first_signatory"]) == "own_account"
    assert refused(people.reset_second_factor, admin, colleague) == "staff_only"
    assert refused(people.set_details, admin, colleague, "mine@example.com", "", "") == "staff_only"
    assert refused(people.set_roles, colleague, admin, ["viewer"]) == "not_your_user"


def test_other_firms_and_staff_are_out_of_reach(client, admin):
    give_password(client, admin)
    for stranger in (make_user(make_member("BETA"), username="beta.one"), make_user(username="staff.one")):
        assert stranger.username not in client.get(reverse("access:people")).text
        assert stranger.username not in client.get("/api/v1/users/").text
        assert client.post(reverse("access:person", args=[stranger.pk]) + "?do=disable").status_code == 404
        assert (
            client.post(reverse("access:roles", args=[stranger.pk]), {"roles": ["viewer"]}).status_code == 404
        )
        assert client.post(reverse("api:close_user", args=[stranger.pk])).status_code == 404
        assert refused(people.set_active, admin, stranger, False) == "not_your_user"


def test_closing_access_stops_sessions_and_revokes_tokens(client, admin):
    user = make_user(admin.member)
    api = program(tokens.issue(user, "ERP"))
    give_password(client, user)
    assert api_client(admin).post(reverse("api:close_user", args=[user.pk])).json()["is_active"] is False
    assert not is_in(client)
    people.set_active(admin, user, True)
    assert api.get("/api/v1/me/").status_code == 401


def test_an_administrator_unlocks_a_colleague(client, admin):
    user = make_user(admin.member)
    for _attempt in range(5):
        give_password(Client(), user, "wrong")
    give_password(client, admin)
    assert "Locked out" in client.get(reverse("access:people")).text
    client.post(reverse("access:person", args=[user.pk]) + "?do=unlock")
    assert not lockout.is_locked(user)


def test_the_api_invites_but_makes_no_signatory(admin):
    enrol(admin)
    api = program(tokens.issue(admin, "HR"))
    url = reverse("api:user_roles", args=[api.post("/api/v1/users/", INVITATION).json()["user"]["id"]])
    assert api.put(url, {"roles": ["viewer"]}).json()["roles"] == ["viewer"]
    assert api.put(url, {"roles": ["first_signatory"]}).status_code == 400


def test_membership_staff_manage_firms_users_and_not_staff(client):
    clerk, colleague = make_user(None, Role.MEMBERSHIP), make_user()
    signatory = make_user(make_member(), Role.FIRST_SIGNATORY)
    enrol(signatory)
    sign_in_fully(client, clerk)
    assert signatory.username in client.get(reverse("admin:members_user_changelist")).text
    page = reverse("admin:members_user_change", args=[signatory.pk])
    assert signatory.password not in client.get(page).text
    assert client.post(page, {"is_superuser": "on"}).status_code == 403
    client.post(reverse("admin:members_user_reset_second_factor", args=[signatory.pk]))
    approvals.approve(approvals.pending().get(), make_user(None, Role.MEMBERSHIP))
    assert second_factor.device_of(signatory) is None
    invited = client.post(reverse("admin:members_user_invite"), {**INVITATION, "member": signatory.member_id})
    assert "/sign-in/password/" in invited.text

    for url in (
        reverse("admin:members_user_password_link", args=[colleague.pk]),
        reverse("admin:members_user_invite_to_exchange"),
        reverse("admin:members_user_issue_token", args=[make_user(None, Role.DEPOSITORY).pk]),
    ):
        answer = client.post(url, {**INVITATION, "roles": ["clearing"], "name": "x", "days": 1})
        assert "You may not manage this user." in answer.text


def test_a_superuser_adds_a_system_and_gives_it_a_token(client):
    sign_in_fully(client, make_user(is_superuser=True))
    client.post(reverse("admin:members_user_invite_to_exchange"), {**INVITATION, "roles": ["depository"]})
    url = reverse("admin:members_user_issue_token", args=[User.objects.get(username="desk").pk])
    [secret] = client.post(url, {"name": "Feed", "days": 30}).context["secrets"]
    assert program(secret).get("/api/v1/me/").json()["roles"] == ["depository"]
    assert client.post(reverse("admin:members_user_issue_token", args=[make_user().pk])).status_code == 422


def test_the_command_line_rescues_the_only_superuser():
    user = make_user(is_superuser=True)
    enrol(user)
    call_command("reset_sign_in", user.username)
    assert second_factor.device_of(user) is None


def test_production_settings_pass_the_deployment_checks():
    production = {
        "DJANGO_SETTINGS_MODULE": "kase_portal.settings",
        "KASE_SITE_URL": "https://clearing.example.kz",
        "KASE_SECRET_KEY": os.urandom(32).hex(),
    }
    command = [sys.executable, "-m", "django", "check", "--deploy"]
    done = subprocess.run(command, env=os.environ | production, capture_output=True, text=True)
    assert "no issues (0 silenced)" in done.stdout, done.stderr
