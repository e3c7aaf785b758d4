"""What a default adds to the day's certificates (CR 22.5; FR 25)."""

from collections import defaultdict
from datetime import date

from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues, guarantee_calls
from clearing.defaults.models import Draw, TransferredPosition
from clearing.hooks import CertificateEntry
from core.rules.text import Tenge, Text


def entries_for(day: date) -> dict[str, list[CertificateEntry]]:
    """By member code."""
    entries = defaultdict(list)
    for moved in TransferredPosition.objects.filter(day=day).select_related("member", "series"):
        label = Text(_("Forced transfer in %(series)s, contracts"), series=moved.series.code)
        entries[moved.member.code].append(CertificateEntry(label, moved.quantity, moved.working))
    for draw in Draw.objects.filter(waterfall__run_day=day).select_related("member"):
        label = Text(_("Drawn from your %(type)s contribution"), type=draw.fund)
        entries[draw.member.code].append(CertificateEntry(label, Tenge(draw.amount), draw.working))
    for call in guarantee_calls.open_calls():
        label = Text(_("Guarantee call for %(type)s, due %(due)s"), type=call.fund, due=call.deadline)
        entries[call.member.code].append(CertificateEntry(label, Tenge(call.remaining)))
    for case in dues.after_waterfall():
        owed = dues.dues_of(case).working
        entries[case.member.code].append(
            CertificateEntry(_("Still owed after the waterfall"), owed.result, owed)
        )
    return entries
