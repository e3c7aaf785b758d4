"""Turns a quoted deal into a concluded one (RR 14)."""

from django.utils.translation import gettext_lazy as _

from core import calendar
from core.rules.text import Tenge, Text
from repo import timeline
from repo.market.eligibility import Principal
from repo.models import Deal, Order, Party, Side
from repo.settlement import opening


def conclude(deal: Deal, sides: dict[str, Principal], orders: dict[str, Order] | None = None) -> Deal:
    deal.seller, deal.buyer = sides[Side.SELLER].account.member, sides[Side.BUYER].account.member
    deal.save()
    calendar.keep_working([deal.opened_on])
    parties = Party.objects.bulk_create(
        Party(deal=deal, side=side, order=(orders or {}).get(side), **principal.fields())
        for side, principal in sides.items()
    )
    what = Text(
        _("%(seller)s borrows %(amount)s from %(buyer)s against %(security)s until %(day)s."),
        seller=deal.seller.code,
        buyer=deal.buyer.code,
        amount=Tenge(deal.opening_amount),
        security=deal.security.code,
        day=deal.closing_date,
    )
    timeline.record(deal, "conclude", what, clause="RR 14")
    if not any(party.is_controlled for party in parties):
        opening.instruct(deal, parties)
    return deal
