from core.reckoning import unbooked
from core.roles import Role
from core.texts import show
from members.approvals import services
from tests.support.factories import make_user


def clerk():
    return make_user(None, Role.CLEARING)


def approved(approval):
    """Has a second person approve it. Gives what that person was shown, by the label's last part."""
    services.approve(approval, clerk())
    assert [show(each) for each in unbooked()] == []
    return {show(label).rpartition("): ")[2]: show(value) for label, value in approval.effect["facts"]}
