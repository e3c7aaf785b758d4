"""Market prices. A price stands until the next one."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import OuterRef, Q, Subquery
from django.utils.translation import gettext_lazy as _

from core import clock
from core.fetching import Together
from core.refusals import Refusal
from core.rules.text import Text
from repo import hooks
from repo.checks import require_between
from repo.locking import fresh
from repo.market import coupons, doubts
from repo.market.eligibility import market_price
from repo.models import Deal, MarketPrice, Security
from repo.models.fields import MAX_PRICE
from repo.models.securities import FIRST_DAY
from repo.rules.figures import PRICE_STEP
from repo.running import revaluation
from repo.trading import offers

# Above this it is surely a price in tenge.
_MOST_CLEAN_PRICE = 500


def find_security(name: str) -> Security:
    """By code or ISIN."""
    name = name.strip().upper()
    found = name and (
        Security.objects.filter(code=name).first() or Security.objects.filter(isin=name).first()
    )
    if not found:
        raise Refusal("unknown_security", _("There is no security %(code)s."), code=name)
    return found


def set_price(security: Security, price: Decimal, day: date | None = None) -> bool:
    """Records a price in tenge and revalues the open deals (RA 19, 21). False if that day has this price."""
    return record(security, price, None, day)


@transaction.atomic
def record(
    security: Security,
    price: Decimal | None = None,
    clean_price: Decimal | None = None,
    day: date | None = None,
) -> bool:
    """A bond takes a clean price, in % of its nominal, and anything else a price in tenge."""
    day = day or clock.today()
    _require_day(day)
    security = fresh(security)
    price = _in_tenge(security, price, clean_price, day)
    standing = security.valuation(day)
    if standing and (standing.day, standing.price, standing.clean_price) == (day, price, clean_price):
        return False
    doubts.alert(f"price:{day}", security, doubts.about_price(security, price, day))
    added = MarketPrice.objects.create(security=security, day=day, price=price, clean_price=clean_price)
    if security.bond and not standing:
        coupons.follow_terms(security)
    if security.valuation() == added:
        follow_price(security)
    broken = Q(security=security, state=Deal.State.CLOSING_FAILED, ended_on__gte=day)
    hooks.facts_changed(broken, _("A market price has been recorded."))
    return True


def warning(
    security: Security, day: date, price: Decimal | None = None, clean_price: Decimal | None = None
) -> Text | None:
    """For the sender, before the price is recorded."""
    _require_day(day)
    return doubts.about_price(security, _in_tenge(security, price, clean_price, day), day)


def _require_day(day: date) -> None:
    if not FIRST_DAY <= day <= clock.today():
        raise Refusal("bad_price_day", _("A price is dated from %(first)s to today."), first=FIRST_DAY)


def follow_price(security: Security) -> None:
    """Call it when today's market price may have changed."""
    offers.lapse_repriced(security, market_price(security))
    revaluation.revalue_open_deals(security)


def _in_tenge(security: Security, price: Decimal | None, clean_price: Decimal | None, day: date) -> Decimal:
    if bond := security.bond:
        if clean_price is None:
            message = _("%(security)s is a bond. Give its clean price, in percent of the nominal.")
            raise Refusal("clean_price_needed", message, security=security.code)
        require_between(_("Clean price, %"), clean_price, PRICE_STEP, _MOST_CLEAN_PRICE)
        price = bond.market_price(clean_price, day).value
    elif price is None or clean_price is not None:
        message = _("%(security)s has no bond terms. Give its price in tenge, or enter its terms first.")
        raise Refusal("price_needed", message, security=security.code)
    require_between(_("Market price"), price, PRICE_STEP, MAX_PRICE)
    return price


@Together
def valuation(securities: Sequence[Security]) -> list[MarketPrice | None]:
    """`Security.valuation`, for lists."""
    newest = MarketPrice.objects.filter(security=OuterRef("pk"), day__lte=clock.today()).order_by(
        "-day", "-pk"
    )
    keys = Security.objects.filter(pk__in=[each.pk for each in securities]).values_list(
        Subquery(newest.values("pk")[:1])
    )
    found = {price.security_id: price for price in MarketPrice.objects.filter(pk__in=keys)}
    return [found.get(each.pk) for each in securities]
