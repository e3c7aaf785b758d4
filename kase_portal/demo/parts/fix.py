"""The exchange tries out a FIX link: a trade, its correction and cancellation, and a refused report."""

from datetime import UTC

from clearing.fix import links, taking
from clearing.fix.models import Link
from clearing.fix.reading import Dialect
from clearing.market.live import market_on
from core import alerts, clock
from kase_portal.demo import cast
from kase_portal.demo.script import Demo, scene

_SESSION = "FIX.4.4:CLEARING->TRADING"


@scene(-2, "11:00")
def a_fix_link_is_tried(demo: Demo) -> None:
    now = clock.now()
    item = next(iter(market_on(clock.today()).values()))
    trade = (
        f"55={item.series.code}|31={item.price:f}|75={now:%Y%m%d}|60={now.astimezone(UTC):%Y%m%d-%H:%M:%S}|"
        "552=2|54=1|37=1|1=GAMA|54=2|37=2|1="
    )
    reports = [
        f"571=FIX-1|32=20|{trade}SGMA",
        f"571=FIX-2|487=2|572=FIX-1|32=2|{trade}SGMA",
        f"571=FIX-3|32=5|{trade}SGMA/NOBODY",
        f"571=FIX-4|487=1|572=FIX-2|32=2|{trade}SGMA",
    ]
    link = links.register(_SESSION)
    links.note_state(link, Link.State.UP)
    taking.take(link, Dialect(), [f"35=AE|{each}|".replace("|", "\x01").encode() for each in reports])


@scene(-2, "11:30")
def the_trial_ends(demo: Demo) -> None:
    """No gateway runs in the demo, so a link left in use would hold every session."""
    link = Link.objects.get(name=_SESSION)
    with cast.playing("clearing"):
        alerts.clear_alert(f"fix:{link.pk}:unknown_account")
        links.retire(link, "The trial is over")
