"""Limit shifts on the timetable."""

from django.utils.translation import gettext_lazy as _

from clearing.jobs import LANE
from clearing.limits import shifting
from core.timetable import whenever

# Before the session, which must see a shift that falls due at the close.
whenever("limits.review", _("Price limit shifts"), next_due=shifting.next_review, lane=LANE, order=5)(
    shifting.run_review
)
