"""The Confirmation System: what awaits a controller, and its answers (RR 20, 22-1, 23, 24; RA 31)."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import models, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import clock
from core.refusals import Conflict
from core.rules.text import Words
from members.models import User
from repo.checks import passes
from repo.locking import fresh
from repo.models import Deal, Party
from repo.rule_settings import CUT_OFF
from repo.running import amendments, compensation
from repo.settlement import closing, opening


class Matter(models.TextChoices):
    OPENING = "opening", _("Opening leg")
    CLOSING = "closing", _("Closing leg")
    AMENDMENT = "amendment", _("proposal")
    COMPENSATION = "compensation", _("Compensation")


# Each has `check_confirmation(deal, side)` and `confirm(deal, side, agree=)`.
_SERVICES: dict[str, Any] = {
    Matter.OPENING: opening,
    Matter.CLOSING: closing,
    Matter.AMENDMENT: amendments,
    Matter.COMPENSATION: compensation,
}
# What `awaited_from` and `revision` read of a party.
FACTS = (
    "deal__parties__account",
    "deal__instructions",
    "deal__compensations",
    "deal__amendments__security",
    "deal__amendments__consents",
    "deal__demands__consents",
)


@dataclass(frozen=True)
class Awaited:
    party: Party
    matter: str
    what: Words
    amount: Decimal | None
    due_at: datetime | None


def controlled_by(user: User) -> QuerySet[Party]:
    return Party.objects.filter(account__controller__users=user)


def awaiting(user: User) -> list[Awaited]:
    parties = controlled_by(user).filter(deal__state__in=Deal.LIVE).select_related("deal", "account")
    return [item for party in parties.prefetch_related(*FACTS) for item in awaited_from(party)]


def awaited_from(party: Party) -> list[Awaited]:
    return [
        _describe(party, matter)
        for matter, service in _SERVICES.items()
        if passes(service.check_confirmation, party.deal, party.side)
    ]


@transaction.atomic
def answer(party: Party, matter: str, *, agree: bool, seen: str | None = None) -> None:
    """`seen` is the deal's `revision` as the controller saw it."""
    deal = fresh(party.deal)
    require_revision(deal, seen)
    _SERVICES[matter].confirm(deal, party.side, agree=agree)


def revision(deal: Deal) -> str:
    """Changes with the terms and with each proposal or demand, so nobody agrees to what they never saw."""
    return f"{deal.amendments.count()}.{deal.demands.count()}.{deal.security_id}.{deal.closing_amount}"


def require_revision(deal: Deal, seen: str | None) -> None:
    if seen and seen != revision(deal):
        message = _("Someone else has just changed this record. Look at it again before you go on.")
        raise Conflict("changed_meanwhile", message)


def _describe(party: Party, matter: str) -> Awaited:
    deal, label = party.deal, Matter(matter).label
    if matter == Matter.AMENDMENT:
        amendment = amendments.check_confirmation(deal, party.side)
        return Awaited(party, matter, amendments.describe(amendment), None, None)
    if matter == Matter.COMPENSATION:
        owed = compensation.check_confirmation(deal, party.side)
        return Awaited(party, matter, label, owed.amount, owed.due_at)
    is_opening = matter == Matter.OPENING
    day = deal.opened_on if is_opening else deal.closing_date
    amount = deal.opening_amount if is_opening else closing.net_sum(deal).value
    return Awaited(party, matter, label, amount, clock.at(day, CUT_OFF.on(day)))
