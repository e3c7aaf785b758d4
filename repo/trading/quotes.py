"""A deal's figures, worked out and checked before anything is written."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.refusals import Refusal
from repo.checks import require_between, require_money
from repo.market import eligibility, listings
from repo.market.listings import Listing
from repo.models import Deal, Instrument, Security
from repo.models.fields import MAX_PRICE, MAX_QUANTITY
from repo.rule_settings import AUTOMATIC_YEAR, FEE_PCT
from repo.rules import automatic, direct, penalties
from repo.rules.figures import PRICE_STEP, four_places

# Far beyond any market; they keep every later sum inside a money column.
MAX_RATE = 100_000
MAX_COVERAGE = 500


@dataclass(frozen=True)
class Terms:
    """What the sides of a direct repo agree (RR 12). Give a closing price, or a rate to find it from."""

    security: Security
    quantity: int
    coverage_pct: Decimal
    closing_date: date
    risk_level_pct: Decimal
    closing_price: Decimal | None = None
    rate: Decimal | None = None
    buyer_keeps_income: bool = False
    income_days: int | None = None
    seller_votes: bool = False


def direct_deal(terms: Terms) -> Deal:
    """The unsaved deal that these terms would make today."""
    _check_terms(terms)
    today, security = clock.today(), terms.security
    closing_date = calendar.working_day_from(terms.closing_date)
    eligibility.require_admitted(security)
    eligibility.require_not_banned(security)
    listing = listings.of(security)
    listing.require_no_redemption(today, closing_date)
    deal = priced_direct(terms, listing.market_price().value, today)
    _explain_market_price(deal, listing)
    return deal


def _explain_market_price(deal: Deal, listing: Listing) -> None:
    """A bond's deal keeps the working of the price at which it was struck."""
    for name in ("market_price", "accrued"):
        deal.workings.pop(name, None)
    if (bond := listing.security.bond) and listing.clean_price is not None:
        deal.explain("market_price", listing.market_price().working)
        deal.explain("accrued", bond.accrued(listing.day).working)


def priced_direct(terms: Terms, market_price: Decimal, day: date) -> Deal:
    deal = Deal(
        method=Deal.Method.DIRECT,
        security=terms.security,
        quantity=terms.quantity,
        opened_on=day,
        term=(terms.closing_date - day).days,
        year=direct.year_length(day),
        agreed_date=terms.closing_date,
        closing_date=calendar.working_day_from(terms.closing_date),
        coverage_pct=terms.coverage_pct,
        risk_level_pct=terms.risk_level_pct,
        buyer_keeps_income=terms.buyer_keeps_income,
        income_days=terms.income_days,
        seller_votes=terms.seller_votes,
    )
    deal.set_figure("opening_price", direct.opening_price(market_price, terms.coverage_pct))
    require_between(_("Opening price"), deal.opening_price, PRICE_STEP, MAX_PRICE)
    price = terms.closing_price
    if price is None:
        price = direct.closing_price_at(deal.opening_price, terms.rate or Decimal(), deal.term, deal.year)
    require_between(_("Closing price"), price, PRICE_STEP, MAX_PRICE)
    deal.closing_price = four_places(price)
    deal.set_figure("rate", direct.rate(deal.opening_price, deal.closing_price, deal.term, deal.year))
    require_between(_("Rate R, %"), deal.rate, -MAX_RATE, MAX_RATE)
    deal.set_figure("opening_amount", direct.amount(deal.quantity, deal.opening_price))
    deal.set_figure("closing_amount", direct.amount(deal.quantity, deal.closing_price))
    return with_fee(deal)


def automatic_deal(
    instrument: Instrument,
    security: Security,
    matched: Decimal,
    rate: Decimal,
    listing: Listing | None = None,
) -> Deal:
    """The unsaved deal that a match would make today. Give the security's `listing` if it has been read."""
    today = clock.today()
    agreed_date = today + timedelta(days=instrument.term)
    deal = Deal(
        method=Deal.Method.AUTOMATIC,
        instrument=instrument,
        matched_amount=matched,
        rate=four_places(rate),
        opened_on=today,
        term=instrument.term,
        year=AUTOMATIC_YEAR.on(today),
        agreed_date=agreed_date,
        closing_date=calendar.working_day_from(agreed_date),
    )
    deal = secure_with(deal, security, listing)
    _require_one_security(matched, deal.opening_price)
    return deal


def _require_one_security(amount: Decimal, opening_price: Decimal) -> None:
    """A quantity is rounded up, so a smaller amount would take a whole security's price from the lender."""
    if amount < opening_price:
        message = _("The amount must be at least the opening price of one security, %(price)s.")
        raise Refusal("below_one_security", message, "RR 13", price=opening_price)


def secure_with(deal: Deal, security: Security, listing: Listing | None = None) -> Deal:
    """Sets an automatic deal's security, and every figure that follows from it. Saves nothing."""
    instrument, matched = deal.instrument, deal.matched_amount
    assert instrument and matched
    listing = listing or listings.of(security)
    if instrument.pk not in listing.instruments:
        message = _("%(security)s is not eligible for %(instrument)s.")
        raise Refusal("not_eligible", message, "RR 9, 25", security=security.code, instrument=instrument.code)
    eligibility.require_admitted(listing.security)
    listing.require_no_redemption(deal.opened_on, deal.closing_date)
    price = automatic.opening_price(listing.market_price().value, instrument.haircut_pct)
    require_between(_("Opening price"), price.value, PRICE_STEP, MAX_PRICE)
    lot = automatic.lot(matched, price.value)
    require_between(_("Quantity"), lot.quantity, 1, MAX_QUANTITY, Decimal(1))
    deal.security, deal.quantity = security, lot.quantity
    deal.explain("quantity", lot.working)
    _explain_market_price(deal, listing)
    deal.set_figure("opening_price", price)
    deal.set_figure("opening_amount", direct.amount(lot.quantity, price.value))
    price_automatic_closing(deal)
    return with_fee(deal)


def price_automatic_closing(deal: Deal) -> None:
    days = deal.days_to(deal.closing_date)
    deal.set_figure(
        "closing_amount", automatic.closing_amount(deal.opening_amount, deal.rate, days, deal.year)
    )
    deal.closing_price = four_places(deal.closing_amount / deal.quantity)


def with_fee(deal: Deal) -> Deal:
    require_money(_("Opening amount"), deal.opening_amount)
    require_money(_("Closing amount"), deal.closing_amount)
    deal.set_figure(
        "fee", penalties.share_of_opening(deal.opening_amount, FEE_PCT.on(deal.opened_on), "RR 5-1")
    )
    return deal


def _check_terms(terms: Terms) -> None:
    require_between(_("Quantity"), terms.quantity, 1, MAX_QUANTITY, Decimal(1))
    require_between(_("Coverage k, %"), terms.coverage_pct, PRICE_STEP - 100, MAX_COVERAGE)
    require_between(_("Risk level, %"), terms.risk_level_pct, PRICE_STEP, MAX_COVERAGE)
    require_between(
        _("agreed working days for passing on income"), terms.income_days or 0, 0, 250, Decimal(1)
    )
    if (terms.closing_price is None) == (terms.rate is None):
        raise Refusal("price_or_rate", _("Give either the closing price or the rate."), "RA 9")
    require_between(_("Rate R, %"), terms.rate or 0, -MAX_RATE, MAX_RATE)
    eligibility.require_term(clock.today(), terms.closing_date)
