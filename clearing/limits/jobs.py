"""Limit shifts on the timetable."""

from django.utils.translation import gettext_lazy as _

from clearing.jobs import LANE
from clearing.limits import shifting
from core.timetable import whenever

whenever("limits.review", _("Price limit shifts"), next_due=shifting.next_review, lane=LANE)(
    shifting.run_review
)
