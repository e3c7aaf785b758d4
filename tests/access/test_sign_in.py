from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client
from django.urls import reverse

from core.roles import SECOND_FACTOR_ROLES, SIGNATORIES, Role
from members.access import lockout, password_links, second_factor, tokens
from members.access.pages.profile import NEW_KEY
from tests.access.helpers import (
    NEW_PASSWORD,
    choose_password,
    code_of,
    enrol,
    give_code,
    give_password,
    is_in,
    sign_in_fully,
)
from tests.support.factories import make_member, make_user


def test_an_operator_signs_in_with_a_password_and_out_again(client):
    user = make_user(make_member())
    assert client.get(reverse("access:login")).status_code == 200
    assert give_password(client, user, next="https://elsewhere.example/").url == "/"
    assert is_in(client)
    client.post(reverse("access:logout"))
    assert not is_in(client)


@pytest.mark.parametrize("role", SECOND_FACTOR_ROLES)
def test_staff_and_signatories_reach_nothing_until_they_enrol(client, role):
    give_password(client, make_user(make_member() if role in SIGNATORIES else None, role))
    for path in ("/", "/admin/", reverse("access:new_token"), reverse("access:password")):
        assert client.get(path).url == reverse("access:enrol")
    assert client.get("/api/v1/schema/").json()["code"] == "second_factor_needed"

    client.get(reverse("access:enrol"))
    assert client.post(reverse("access:enrol"), {"code": "x"}).context["form"].errors
    assert not is_in(client)
    shown = client.post(reverse("access:enrol"), {"code": code_of(client.session[NEW_KEY])})
    assert len(set(shown.context["secrets"])) == 10
    assert is_in(client)


def test_an_open_session_is_stopped_when_its_user_becomes_a_signatory(client):
    user = make_user(make_member())
    give_password(client, user)
    user.roles = [Role.FIRST_SIGNATORY]
    user.save(update_fields=["roles"])
    assert client.get("/").url == reverse("access:enrol")


def test_the_password_alone_opens_nothing_and_a_code_works_once(client):
    user = make_user(is_superuser=True)
    code, _recovery = enrol(user)
    give_password(client, user, next="/admin/settings/")
    assert not is_in(client)
    assert give_code(client, code).url == "/admin/settings/"
    assert client.get("/admin/settings/").status_code == 200
    assert client.get("/admin/otp_totp/totpdevice/").status_code == 404

    other = Client()
    give_password(other, user)
    give_code(other, code)
    assert not is_in(other)


def test_the_code_alone_opens_nothing(client):
    code, _recovery = enrol(make_user())
    assert give_code(client, code).url == reverse("access:login")


def test_a_recovery_code_works_once_however_it_is_typed():
    user = make_user()
    _code, recovery = enrol(user)
    assert second_factor.accepts(user, recovery[0].upper().replace("-", " "))
    assert not second_factor.accepts(user, recovery[0])
    second_factor.renew_recovery_codes(user)
    assert not second_factor.accepts(user, recovery[1])


def test_the_admin_has_no_sign_in_of_its_own(client):
    user = make_user()
    response = client.post("/admin/login/", {"username": user.username, "password": "password"})
    assert response.url.startswith(reverse("access:login"))
    assert "_auth_user_id" not in client.session


def test_sessions_end_when_a_device_comes_or_goes(client):
    user, earlier = make_user(make_member()), Client()
    give_password(earlier, user)
    sign_in_fully(client, user)
    assert (is_in(earlier), is_in(client)) == (False, True)
    second_factor.remove(user)
    assert not is_in(client)


def test_moving_to_a_new_phone_needs_a_code(client):
    recovery = sign_in_fully(client, make_user())
    client.post(reverse("access:remove_app"), {"code": "000000"})
    assert is_in(client)
    client.post(reverse("access:remove_app"), {"code": recovery[0]})
    assert client.get("/admin/").url == reverse("access:enrol")


def test_five_failures_lock_the_name_for_a_while(client):
    member = make_member()
    user, colleague = make_user(member), make_user(member)
    for number in range(5):
        give_password(Client(REMOTE_ADDR=f"192.0.2.{number}"), user, "wrong")
    assert lockout.is_locked(user)
    assert give_password(client, user).status_code == 429
    assert give_password(Client(), colleague).status_code == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert give_password(client, user).status_code == 302


def test_wrong_codes_count_and_the_password_does_not_clear_them(client):
    user = make_user()
    code, _recovery = enrol(user)
    for _attempt in range(5):
        give_password(client, user)
        give_code(client, "nonsense")
    assert give_code(client, code).status_code == 429
    assert "nonsense" not in AccessAttempt.objects.get().post_data
    lockout.forget_failures(user)
    give_code(client, code)
    assert is_in(client)


def test_a_reset_ends_tokens_and_leaves_the_second_factor(client, settings, mailoutbox):
    settings.EMAIL_ENABLED = True
    user = make_user()
    enrol(user)
    tokens.issue(user, "reports")
    for address in (user.email.upper(), user.email, "nobody@example.com"):
        password_links.send_resets(address)
    [message] = mailoutbox
    choose_password(client, message.body)
    assert not is_in(client)
    assert not tokens.live(user)
    assert give_password(client, user, NEW_PASSWORD["new_password1"]).url == reverse("access:code")
    assert not client.get(message.body.split()[-1].removeprefix(settings.SITE_URL)).context["validlink"]


def test_the_forgotten_password_page_sends_the_link(
    client, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.EMAIL_ENABLED = True
    user = make_user()
    with django_capture_on_commit_callbacks(execute=True):
        client.post(reverse("access:forgotten"), {"email": user.email})
    assert mailoutbox[0].to == [user.email]


def test_a_user_changes_password_and_language(client):
    user = make_user(make_member())
    give_password(client, user)
    weak = {"old_password": "password", "new_password1": "short", "new_password2": "short"}
    assert client.post(reverse("access:password"), weak).context["form"].errors
    client.post(reverse("access:password"), {"old_password": "password", **NEW_PASSWORD})
    client.post(reverse("access:profile"), {"language": "kk"})
    user.refresh_from_db()
    assert user.check_password(NEW_PASSWORD["new_password1"])
    assert user.language == "kk"


@pytest.mark.parametrize("name", ["a\0b", "я" * 5000, ""])
def test_odd_names_are_a_form_error(client, name):
    response = client.post(reverse("access:login"), {"username": name, "password": "x", "other": "\0"})
    assert response.context["form"].errors
