"""Market prices. A price stands until the next one."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from core import clock
from core.refusals import Refusal
from repo import hooks
from repo.guards import require_between
from repo.locking import lock_market
from repo.models import Deal, MarketPrice, Security
from repo.models.fields import MAX_PRICE
from repo.models.securities import FIRST_DAY
from repo.rules.figures import PRICE_STEP
from repo.running import revaluation
from repo.trading import offers


def find_security(name: str) -> Security:
    """By code or ISIN."""
    name = name.strip().upper()
    found = name and (
        Security.objects.filter(code=name).first() or Security.objects.filter(isin=name).first()
    )
    if not found:
        raise Refusal("unknown_security", _("There is no security %(code)s."), code=name)
    return found


@transaction.atomic
def set_price(security: Security, price: Decimal, day: date | None = None) -> bool:
    """Records a valuation and revalues the open deals (RA 19, 21). False if that day has this price."""
    day = day or clock.today()
    require_between(_("Market price"), price, PRICE_STEP, MAX_PRICE)
    if not FIRST_DAY <= day <= clock.today():
        raise Refusal("bad_price_day", _("A price is dated from %(first)s to today."), first=FIRST_DAY)
    lock_market()
    standing = security.valuation(day)
    if standing and (standing.day, standing.price) == (day, price):
        return False
    added = MarketPrice.objects.create(security=security, day=day, price=price)
    if security.valuation() == added:
        offers.lapse_repriced(security, price)
        revaluation.revalue_open_deals(security)
    broken = Q(security=security, state=Deal.State.CLOSING_FAILED, ended_on__gte=day)
    hooks.facts_changed(broken, _("A market price has been recorded."))
    return True
