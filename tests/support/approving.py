"""A second member of staff, for tests of what waits for one."""

from core.roles import WORKING_STAFF
from members.approvals import services
from tests.support.factories import make_user


def approve_waiting():
    """Approves all that waits, oldest first. Fails if nothing does."""
    waiting = list(services.pending().order_by("pk"))
    assert waiting, "Nothing awaits approval"
    colleague = make_user(None, *WORKING_STAFF)
    for approval in waiting:
        services.approve(approval, colleague)
