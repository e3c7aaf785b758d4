import pytest
from django.db import IntegrityError

from core import audit
from core.refusals import Refusal
from core.roles import Role
from core.states import advance
from members.rules.identifiers import is_valid_bin
from tests.support.factories import make_member, make_user


def test_bin_check_digit():
    assert is_valid_bin("991340780004")
    assert is_valid_bin("991340770002")
    assert not is_valid_bin("991340780005")
    assert not is_valid_bin("99134078000")


def test_a_transition_is_judged_on_the_stored_row_and_audited(db):
    stale = make_member()
    with audit.acting_as("clerk"):
        advance(stale, "declare_insolvent")

    with pytest.raises(Refusal, match="Insolvent"):
        advance(stale, "declare_insolvent")
    event = audit.history(stale).get()
    assert (event.actor, event.details) == ("clerk", {"source": "active", "target": "insolvent"})


@pytest.mark.parametrize(("employed", "role"), [(True, Role.CLEARING), (False, Role.OPERATOR)])
def test_member_and_staff_roles_do_not_mix(db, employed, role):
    with pytest.raises(IntegrityError):
        make_user(make_member() if employed else None, role)
