"""Revaluation of direct repos, each morning and on each new price (RA 15-21)."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from core import clock
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from repo import timeline
from repo.market import listings
from repo.models import Deal, Security, Side
from repo.rule_settings import DEMANDS_BY
from repo.rules.cover import Cover


def cover_of(deal: Deal, day: date | None = None) -> Cover:
    assert deal.coverage_pct is not None
    listing = listings.of(deal.security, day)
    maturity = listing.security.maturity
    # A redeemed bond covers nothing: its principal counts as compensation instead (RA 34).
    price = ZERO if maturity and maturity <= listing.day else listing.market_price().value
    return Cover(deal.quantity, price, deal.coverage_pct, deal.opening_amount, deal.held)


def entitled_side(deal: Deal, cover: Cover) -> str:
    """Who may demand compensation: the buyer if DKP < 0, the seller if DKP > 0, or as yet nobody."""
    assert deal.risk_level_pct is not None
    if not cover.reaches(deal.risk_level_pct) or not cover.compensation().value:
        return ""
    return Side.BUYER if cover.surplus < 0 else Side.SELLER


def revalue_open_deals(security: Security | None = None) -> None:
    deals = Deal.objects.filter(method=Deal.Method.DIRECT, state=Deal.State.OPEN).order_by("pk")
    for deal in deals.filter(security=security) if security else deals:
        revalue(deal)


def revalue(deal: Deal) -> None:
    """The entitled side is told at once, and again on each new day for as long as it stays entitled."""
    cover = cover_of(deal)
    side, deficit = entitled_side(deal, cover), cover.deficit().value
    last = deal.revaluations.last()
    deal.revaluations.create(market_price=cover.market_price, deficit_pct=deficit, entitled=side)
    if side and not (last and last.entitled == side and clock.day_of(last.at) == clock.today()):
        what = Text(
            _("DKP of %(deficit)s has reached the risk level. %(member)s may demand %(amount)s by %(hour)s."),
            deficit=deficit,
            member=timeline.code_of(deal, side),
            amount=Tenge(cover.compensation().value),
            hour=DEMANDS_BY.current(),
        )
        timeline.record(deal, "risk_level", what, tell=[side], clause="RA 19, 21")
