"""Each guard on access refuses with its own code."""

import pytest

from core import stage
from core.roles import Role
from kase_portal.golive.checklist import require_setting_up
from members.access import second_factor, tokens
from members.access.models import Authenticator
from tests.support.factories import make_member, make_user
from tests.support.paperwork import refusal_of

pytestmark = pytest.mark.django_db


def test_a_token_has_its_users_roles_a_year_at_most_and_few_fellows(monkeypatch):
    monkeypatch.setattr(tokens, "MOST_LIVE", 1)
    user = make_user(make_member())

    for roles in ([], [Role.OPERATOR, Role.FIRST_SIGNATORY]):
        assert refusal_of(tokens.issue, user, "ERP", roles=roles)[0] == "token_roles"
    for days in (0, tokens.LONGEST_DAYS + 1):
        assert refusal_of(tokens.issue, user, "ERP", days=days)[0] == "token_life"
    tokens.issue(user, "ERP")
    assert refusal_of(tokens.issue, user, "Another")[0] == "too_many_tokens"


def test_a_second_app_cannot_be_enrolled_beside_the_first():
    user = make_user()
    Authenticator.objects.create(user=user, name="app", key="11" * 20)

    assert refusal_of(second_factor.enrol, user, "22" * 20, "000000")[0] == "already_enrolled"


def test_setting_up_is_for_an_administrator_until_the_portal_is_live():
    stage.begin_set_up()
    administrator = make_user(is_superuser=True)

    require_setting_up(administrator)
    assert refusal_of(require_setting_up, make_user())[0] == "administrator_only"
    stage.end_set_up()
    assert refusal_of(require_setting_up, administrator)[0] == "portal_is_live"
