"""Checks an order and works out the deals that it would strike (RR 7, 13). Nothing is written here."""

from dataclasses import dataclass
from decimal import Decimal
from hashlib import sha256

from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from core.rules.money import ZERO
from repo.market import dealers, listings
from repo.models import Deal, Instrument, Order, Side
from repo.trading import holdings, limits, quotes


@dataclass(frozen=True)
class Match:
    resting: Order
    amount: Decimal
    deal: Deal


@dataclass(frozen=True)
class Plan:
    """`rest` is what would stay in the book."""

    order: Order
    matches: list[Match]
    rest: Decimal

    @property
    def digest(self) -> str:
        """Changes with whatever a member is shown of the deals, and tells nothing of who is behind them."""
        deals = [match.deal for match in self.matches]
        shown = [(deal.rate, deal.security_id, deal.quantity, deal.opening_amount) for deal in deals]
        return sha256(repr(shown).encode()).hexdigest()[:16]


class Matcher:
    """`crossing` are the orders that the new one would trade with, best first."""

    def __init__(self, order: Order, crossing: list[Order]) -> None:
        self.order, self.crossing = order, crossing
        orders = [order, *crossing]
        self.dealers = dealers.read({each.account_id for each in orders})
        self.listings = listings.read({each.security_id for each in orders if each.security_id})
        self.matches: list[Match] = []
        for each in orders:
            each.account = self.dealers[each.account_id].account

    def plan(self) -> Plan:
        self._check_order()
        rest = self.order.amount
        for resting in self.crossing:
            try:
                match = self._match(resting, min(rest, resting.remaining))
            except Refusal:
                # Passed over in silence: the cause may be another member's secret.
                continue
            self.matches.append(match)
            if not (rest := rest - match.amount):
                break
        return Plan(self.order, self.matches, rest)

    def _check_order(self) -> None:
        order, dealer = self.order, self.dealers[self.order.account_id]
        _require_in_band(order.instrument, order.rate)
        dealer.require_may_deal(order.commission_agreement, order.client_order)
        dealer.require_size(order.amount)
        if order.side == Order.Side.BORROW:
            if order.security_id is None:
                raise Refusal("no_security", _("A borrower names the security that it gives."), "RR 9")
            listing = self.listings[order.security_id]
            listing.require_entitled(dealer.member)
            whole = quotes.automatic_deal(
                order.instrument, listing.security, order.amount, order.rate, listing
            )
            holdings.require_free(dealer, listing.security, whole.quantity)

    def _match(self, resting: Order, amount: Decimal) -> Match:
        orders = by_side(self.order, resting)
        borrow = orders[Side.SELLER]
        assert borrow.security_id
        listing = self.listings[borrow.security_id]
        seller, buyer = (self.dealers[orders[side].account_id] for side in (Side.SELLER, Side.BUYER))
        _require_in_band(self.order.instrument, resting.rate)
        buyer.require_can_take(listing.security)
        self.dealers[resting.account_id].require_may_deal(resting.commission_agreement, resting.client_order)
        deal = quotes.automatic_deal(self.order.instrument, listing.security, amount, resting.rate, listing)
        with_them = [each.deal for each in self.matches if each.resting.member_id == resting.member_id]
        total = sum((each.opening_amount for each in [*with_them, deal]), ZERO)
        for dealer, counterparty in ((seller, buyer), (buyer, seller)):
            listing.require_entitled(dealer.member)
            limits.require_room(dealer, counterparty.member, total)
        # Each deal rounds its quantity up, and a price or a holding may have fallen meanwhile.
        given = sum(each.deal.quantity for each in self.matches) if borrow is self.order else 0
        holdings.require_free(seller, listing.security, given + deal.quantity, borrow)
        return Match(resting, amount, deal)


def by_side(one: Order, another: Order) -> dict[str, Order]:
    borrow, lend = (one, another) if one.side == Order.Side.BORROW else (another, one)
    return {Side.SELLER: borrow, Side.BUYER: lend}


def _require_in_band(instrument: Instrument, rate: Decimal) -> None:
    lowest, highest = instrument.lowest_rate, instrument.highest_rate
    if lowest is not None and rate < lowest:
        message, bound = _("The lowest rate allowed in %(instrument)s is %(rate)s."), lowest
    elif highest is not None and rate > highest:
        message, bound = _("The highest rate allowed in %(instrument)s is %(rate)s."), highest
    else:
        return
    raise Refusal("outside_band", message, instrument=instrument.code, rate=bound)
