"""Where a firm stands after an expulsion, from the exchange or from repo alone."""

from core import audit
from core.models import AuditEvent
from members.models import Member

READMISSION = "readmit_to_repo"
_EXPULSIONS = ("expel", "end_repo")


def last_expulsion(member: Member) -> AuditEvent | None:
    return audit.history(member).filter(action__in=_EXPULSIONS).last()


def was_expelled(member: Member) -> bool:
    """From the exchange, or from repo while its futures were still being cleared."""
    return member.status == Member.Status.EXPELLED or last_expulsion(member) is not None


def is_shut_out_of_repo(member: Member) -> bool:
    """An expelled firm keeps that status for good, and deals in repo only if it has been let back since."""
    if member.status != Member.Status.EXPELLED:
        return False
    last = audit.history(member).filter(action__in=(*_EXPULSIONS, READMISSION)).last()
    return last is None or last.action != READMISSION
