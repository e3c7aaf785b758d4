"""A deal's timeline, and the notices that go with it. Both sides read it, so it holds only shared terms."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from core import audit
from core.rules.text import Text, Words
from members.notices import notify_all
from repo.models import Deal, Side

BOTH = (Side.SELLER, Side.BUYER)


def record(deal: Deal, action: str, what: Words, *, tell: Iterable[str] = BOTH, clause: str = "") -> None:
    audit.record(action, deal, what)
    announce(deal, what, tell=tell, clause=clause)


def announce(deal: Deal, what: Words, *, tell: Iterable[str] = BOTH, clause: str = "") -> None:
    if members := [getattr(deal, side) for side in tell]:
        subject = Text(_("Repo %(deal)s: %(what)s"), deal=deal.number, what=what)
        notify_all(members, "repo", subject, what, clause=clause, link=deal.get_absolute_url())


def code_of(deal: Deal, side: str) -> str:
    return getattr(deal, side).code


def record_confirmation(deal: Deal, side: str, matter: Words, agree: bool) -> None:
    confirmed = _("%(matter)s: confirmed by the controller of %(member)s.")
    refused = _("%(matter)s: refused by the controller of %(member)s.")
    what = Text(confirmed if agree else refused, matter=matter, member=code_of(deal, side))
    record(deal, "confirm" if agree else "refuse", what, tell=() if agree else BOTH, clause="RR 20")
