"""Direct repo: one side offers, the other accepts (RR 12)."""

from dataclasses import fields
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.keys import first_use
from core.refusals import Forbidden, Refusal
from core.rules.text import Text
from core.states import advance
from members.models import Member
from members.notices import notify
from repo.checks import require_trading_hours
from repo.locking import fresh, lock_market
from repo.market import dealers, eligibility
from repo.market.eligibility import Principal
from repo.models import Deal, Offer, Security, Side, other
from repo.trading import holdings, limits, quotes
from repo.trading.concluding import conclude
from repo.trading.quotes import Terms

_STORED_TERMS = [field.name for field in fields(Terms) if field.name != "rate"]


def offers_of(member: Member) -> QuerySet[Offer]:
    return Offer.objects.filter(Q(member=member) | Q(counterparty=member))


def terms_of(offer: Offer) -> Terms:
    return Terms(**{name: getattr(offer, name) for name in _STORED_TERMS})


def quote_of(offer: Offer) -> Deal:
    """The unsaved deal that the offer stands for."""
    return quotes.priced_direct(terms_of(offer), offer.market_price, clock.day_of(offer.made_at))


@transaction.atomic
def make(key: str, principal: Principal, side: str, counterparty: Member, terms: Terms) -> Offer:
    """`side` is the offering member's. A known key returns the first offer."""
    lock_market()
    member = principal.account.member
    content = {name: getattr(terms, name) for name in _STORED_TERMS if name != "closing_price"}
    content |= {"side": side, "counterparty": counterparty, **principal.fields()}
    own = Offer.objects.filter(member=member)
    if known := first_use(own, key, lambda offer: _closes_alike(offer, terms), **content):
        return known
    require_trading_hours()
    if counterparty == member:
        raise Refusal("own_offer", _("A member can't deal with itself."), "RR 1")
    eligibility.require_principal(principal, terms.security)
    eligibility.require_member(counterparty, terms.security)
    if side == Side.BUYER:
        eligibility.require_can_take(principal.account, terms.security)
    deal = quotes.direct_deal(terms)
    _require_within_guards(principal, side, counterparty, deal)
    market_price = eligibility.market_price(terms.security)
    offer = Offer.objects.create(
        key=key, closing_price=deal.closing_price, market_price=market_price, **content
    )
    audit.record("offer", offer, Offer.State.OFFERED.label)
    _tell(offer, counterparty)
    return offer


@transaction.atomic
def accept(offer: Offer, principal: Principal) -> Deal:
    offer = fresh(offer)
    _require_member(offer.counterparty, principal.account.member)
    require_trading_hours()
    if offer.state != Offer.State.OFFERED or clock.day_of(offer.made_at) != clock.today():
        raise Refusal("wrong_state", _("The offer no longer stands."))
    sides = {offer.side: Principal.of(offer), other(offer.side): principal}
    eligibility.require_principal(principal, offer.security)
    deal = quotes.direct_deal(terms_of(offer))
    try:
        eligibility.require_principal(sides[offer.side], offer.security)
        _require_within_guards(sides[offer.side], offer.side, offer.counterparty, deal, offer)
    except Refusal as refusal:
        # Why is the offering firm's own affair.
        raise Refusal("wrong_state", _("The offer no longer stands.")) from refusal
    eligibility.require_can_take(sides[Side.BUYER].account, offer.security)
    _require_within_guards(principal, other(offer.side), offer.member, deal)
    conclude(deal, sides)
    advance(offer, "accept", deal.pk)
    return deal


@transaction.atomic
def decline(offer: Offer, member: Member) -> Offer:
    _require_member(offer.counterparty, member)
    return _tell(advance(fresh(offer), "decline"), offer.member)


@transaction.atomic
def withdraw(offer: Offer, member: Member) -> Offer:
    _require_member(offer.member, member)
    return _tell(advance(fresh(offer), "withdraw"), offer.counterparty)


def lapse_repriced(security: Security, price: Decimal) -> None:
    """A new market price would change the opening amount and the rate that were offered."""
    standing = Offer.objects.filter(state=Offer.State.OFFERED, security=security)
    for offer in standing.exclude(market_price=price):
        _tell(advance(offer, "lapse", note=_("The market price has changed.")), offer.member)


def lapse_day(day: date) -> None:
    for offer in Offer.objects.filter(state=Offer.State.OFFERED, made_at__date__lte=day):
        _tell(advance(offer, "lapse"), offer.member)


def _require_within_guards(
    principal: Principal, side: str, counterparty: Member, deal: Deal, offer: Offer | None = None
) -> None:
    dealer = dealers.of(principal.account)
    dealer.require_size(deal.opening_amount)
    limits.require_room(dealer, counterparty, deal.opening_amount)
    if side == Side.SELLER:
        holdings.require_free(dealer, deal.security, deal.quantity, offer)


def _closes_alike(known: Offer, terms: Terms) -> bool:
    again = quotes.priced_direct(terms, known.market_price, clock.day_of(known.made_at))
    return again.closing_price == known.closing_price


def _require_member(entitled: Member, member: Member) -> None:
    if entitled != member:
        raise Forbidden("other_side", _("This is for the other side to do."))


def _tell(offer: Offer, member: Member) -> Offer:
    subject = Text(
        _("Repo offer %(offer)s: %(state)s"), offer=str(offer), state=Offer.State(offer.state).label
    )
    body = Text(
        _("From %(member)s to %(counterparty)s: %(quantity)s of %(security)s until %(day)s."),
        member=offer.member.code,
        counterparty=offer.counterparty.code,
        quantity=offer.quantity,
        security=offer.security.code,
        day=offer.closing_date,
    )
    notify(member, "repo", subject, body, clause="RR 12", link=offer.get_absolute_url())
    return offer
