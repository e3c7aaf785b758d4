"""How far a run got. A clean seed proves nothing about what it never reached."""

from collections import Counter

from clearing.defaults.models import Default, GuaranteeCall, Waterfall
from clearing.models import MarginCall, Session
from kase_portal.simulation.events import Event
from members.models import Invoice
from repo.models import Claim, Deal, Demand


def reached(events: list[Event], comparisons: int) -> Counter[str]:
    """Read at the end of the run as delivered."""
    rows = {
        "sessions": Session.objects.all(),
        "days cleared again": Session.objects.filter(revision__gt=1),
        "margin calls": MarginCall.objects.all(),
        "insolvencies": Default.objects.all(),
        "liquidations": Default.objects.exclude(liquidation_day=None),
        "waterfalls": Waterfall.objects.exclude(ran_at=None),
        "guarantee calls": GuaranteeCall.objects.all(),
        "penalties": Invoice.objects.filter(kind="penalty"),
        "direct repos": Deal.objects.filter(method="direct"),
        "automatic repos": Deal.objects.filter(method="automatic"),
        "repo demands": Demand.objects.all(),
        "repo claims": Claim.objects.all(),
        "failed legs": Deal.objects.filter(state__endswith="failed"),
    }
    return Counter(
        {
            "facts": len(events),
            "late": sum(event.is_late for event in events),
            "twice": sum(event.is_repeated for event in events),
            "comparisons": comparisons,
            **{name: found.count() for name, found in rows.items()},
        }
    )
