"""How a link's state is shown."""

from datetime import datetime

from clearing.fix import links
from clearing.fix.models import Link
from core.web import Badge
from core.web.values import Tone

_TONES: dict[str, Tone] = {"down": "bad", "catching_up": "warn", "up": "good", "retired": "neutral"}


def state(link: Link) -> Badge:
    return Badge(link.real_state.label, _TONES[link.real_state])


def since(link: Link) -> datetime:
    return link.seen_at if link.is_abandoned and link.state != Link.State.DOWN else link.since


def cause(link: Link) -> object:
    return links.GATEWAY_STOPPED if link.is_abandoned else link.cause
