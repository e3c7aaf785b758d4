from io import StringIO

import pytest
from django.core.management import call_command
from django.urls import reverse
from rest_framework.test import APIClient

from core import audit
from core.refusals import Refusal
from core.roles import Role
from members.access import second_factor, tokens
from members.access.models import ApiToken
from members.models import User
from tests.access.helpers import enrol, give_password, program, sign_in_fully
from tests.support.factories import make_member, make_user

ME = "/api/v1/me/"


def revoke_url(user):
    return reverse("api:revoke_token", args=[user.tokens.first().pk])


def test_a_token_is_made_on_a_page_shown_once_and_revoked(client):
    user = make_user(make_member())
    give_password(client, user)
    made = client.post(reverse("access:new_token"), {"name": "ERP", "days": 5, "roles": ["operator"]})
    [secret] = made.context["secrets"]
    assert "no-store" in made["Cache-Control"]
    assert secret not in str([*ApiToken.objects.values(), *audit.history(user).values()])
    assert secret not in client.get(reverse("access:tokens")).text
    assert program(secret).get(ME).json()["member"] == "ALFA"
    assert program(secret).post(revoke_url(user)).json()["code"] == "read_only_token"
    assert program(secret).get(reverse("access:profile")).status_code == 302

    client.post(reverse("access:revoke_token", args=[user.tokens.get().pk]))
    assert program(secret).get(ME).status_code == 401


def test_a_token_costs_one_query(django_assert_num_queries):
    api = program(tokens.issue(make_user(make_member()), "ERP"))
    api.get(ME)
    with django_assert_num_queries(1):
        assert api.get(ME).status_code == 200


def test_a_token_has_only_the_roles_given_to_it_and_still_held():
    user = make_user(make_member(), Role.MEMBER_ADMIN, Role.OPERATOR)
    api = program(tokens.issue(user, "ERP", roles=[Role.OPERATOR]))
    assert api.get("/api/v1/users/").status_code == 403
    with pytest.raises(Refusal):
        tokens.issue(user, "ERP", roles=[Role.CLEARING])
    User.objects.update(roles=[Role.FIRST_SIGNATORY])
    assert api.get(ME).status_code == 403


def test_a_superusers_token_is_no_superuser():
    user = make_user(is_superuser=True)
    enrol(user)
    assert program(tokens.issue(user, "Audit", roles=[Role.AUDITOR])).get(ME).json()["roles"] == ["auditor"]


def test_a_token_ends_with_its_time_or_its_user(exchange_clock):
    user = make_user(make_member())
    short, long = (program(tokens.issue(user, "ERP", days=days)) for days in (1, 2))
    exchange_clock.set("2025-04-08 08:00")
    assert (short.get(ME).status_code, long.get(ME).status_code) == (401, 200)
    User.objects.update(is_active=False)
    assert long.get(ME).status_code == 401


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer a b", "Bearer \0é", "Basic dXNlcjpwYXNzd29yZA=="])
def test_other_credentials_get_401(header):
    assert APIClient().get(ME, headers={"Authorization": header}).status_code == 401


def test_a_signatorys_token_changes_nothing_without_a_code(client):
    user = make_user(make_member(), Role.FIRST_SIGNATORY)
    recovery = sign_in_fully(client, user)
    entries = {"name": "ERP", "days": 5, "roles": ["first_signatory"], "may_write": "on"}
    assert "code" in client.post(reverse("access:new_token"), entries).context["form"].errors
    api = program(
        client.post(reverse("access:new_token"), {**entries, "code": recovery[0]}).context["secrets"][0]
    )
    tokens.issue(user, "Spare")

    assert api.get(ME).status_code == 200
    assert api.post(revoke_url(user)).json()["code"] == "code_needed"
    assert api.post(revoke_url(user), headers={"X-One-Time-Code": recovery[0]}).json()["code"] == "wrong_code"
    assert api.post(revoke_url(user), headers={"X-One-Time-Code": recovery[1]}).json()["revoked_at"]
    second_factor.remove(user)
    assert api.get(ME).json()["code"] == "second_factor_needed"


def test_nobody_reaches_anothers_token(client):
    member = make_member()
    owner, other = make_user(member), make_user(member)
    tokens.issue(owner, "ERP")
    api = program(tokens.issue(other, "Mine"))
    give_password(client, other)
    assert [row["name"] for row in api.get("/api/v1/tokens/").json()["results"]] == ["Mine"]
    assert api.post(revoke_url(owner)).status_code == 404
    assert client.post(reverse("access:revoke_token", args=[owner.tokens.get().pk])).status_code == 404


@pytest.mark.parametrize("system", ["trading-system", "depository"])
def test_outside_systems_get_tokens_from_the_command_line(system):
    printed = StringIO()
    call_command("issue_token", system, stdout=printed)
    assert program(printed.getvalue().strip()).get(ME).json()["roles"] == [system.replace("-", "_")]


def test_the_schema_names_the_scheme(client):
    schema = client.get("/api/v1/schema/", headers={"Accept": "application/json"}).json()
    assert schema["components"]["securitySchemes"]["token"]["scheme"] == "bearer"
    assert {"token": []} in schema["paths"][ME]["get"]["security"]
