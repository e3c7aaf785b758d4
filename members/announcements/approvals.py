"""Force majeure is recorded at once by one person, unless it rewrites the penalties of days gone by."""

from datetime import datetime, timedelta

from django.utils.translation import gettext_lazy as _

from core import clock
from core.models import ForceMajeure
from core.roles import Role
from core.rules.text import Input
from members.announcements import force_majeure
from members.approvals.acts import Act
from members.approvals.kinds import Effect

_ROLES = (Role.CLEARING, Role.RISK)
_ALONE_WITHIN = timedelta(hours=24)
_WHAT_FOLLOWS = _("What follows"), _("Deadlines and penalties since then are worked out again.")


def needs_two(moment: datetime) -> bool:
    return moment < clock.now() - _ALONE_WITHIN


def _describe_period(
    ground: str, began_at: datetime, description: str, evidence: str, ended_at: datetime | None
) -> Effect:
    facts: list[Input] = [
        (_("Ground"), ForceMajeure.Ground(ground).label),
        (_("Began"), began_at),
        (_("Ended"), ended_at),
        (_("What happened"), description),
        (_("Evidence"), evidence or None),
    ]
    return Effect(_("Declare force majeure"), [*facts, _WHAT_FOLLOWS])


def _describe_end(period: ForceMajeure, ended_at: datetime) -> Effect:
    facts: list[Input] = [(_("Began"), period.began_at), (_("Ended"), ended_at), _WHAT_FOLLOWS]
    return Effect(_("End of force majeure"), facts)


DECLARE = Act("force_majeure", _("Declare force majeure"), _ROLES, force_majeure.declare, _describe_period)
END = Act("force_majeure_end", _("End of force majeure"), _ROLES, force_majeure.end, _describe_end)
