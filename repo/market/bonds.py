"""A security's bond terms. Its price in tenge, its coupons and its redemption follow from them."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from core import alerts, audit, clock
from core.refusals import Refusal
from core.rules.text import Input, Text
from repo import hooks
from repo.checks import require_between
from repo.locking import fresh
from repo.market import coupons, prices
from repo.models import ActionReach, Deal, Security
from repo.models.fields import MAX_PRICE
from repo.models.securities import FIRST_DAY
from repo.rules.bonds import ACTUAL_365, COUPONS_PER_YEAR, DAY_COUNTS, Bond
from repo.rules.figures import PRICE_STEP, four_places

_LAST_MATURITY = date(2100, 1, 1)
_NO_TERMS = {"nominal": None, "coupon_pct": None, "coupons_per_year": None, "maturity": None, "day_count": ""}


def checked(
    nominal: Decimal | None = None,
    coupon_pct: Decimal | None = None,
    coupons_per_year: int | None = None,
    maturity: date | None = None,
    day_count: str | None = None,
) -> Bond:
    """A discount bond, whose coupon rate is zero, needs neither coupons a year nor a day count."""
    if coupon_pct == 0:
        coupons_per_year, day_count = coupons_per_year or 1, day_count or ACTUAL_365
    if nominal is None or coupon_pct is None or maturity is None or coupons_per_year is None or not day_count:
        message = _("A bond needs its nominal, coupon rate, coupons a year, maturity and day count.")
        raise Refusal("bad_bond_terms", message)
    require_between(_("Nominal"), nominal, PRICE_STEP, MAX_PRICE)
    require_between(_("Coupon rate, %"), coupon_pct, 0, 100)
    for label, value, choices in (
        (_("Coupons a year"), coupons_per_year, COUPONS_PER_YEAR),
        (_("Day count"), day_count, DAY_COUNTS),
    ):
        if value not in choices:
            message = _("%(label)s: give one of %(choices)s.")
            raise Refusal("bad_bond_terms", message, label=label, choices=", ".join(map(str, choices)))
    if not FIRST_DAY <= maturity <= _LAST_MATURITY:
        message = _("The maturity must be from %(first)s to %(last)s.")
        raise Refusal("bad_bond_terms", message, first=FIRST_DAY, last=_LAST_MATURITY)
    return Bond(four_places(nominal), four_places(coupon_pct), coupons_per_year, maturity, day_count)


def needs_second_person(security: Security) -> bool:
    """Whether deals have had, or a correction could give them, a payment under the terms on record."""
    if security.bond is None:
        return False
    started = security.deals.exclude(state__in=[Deal.State.CONCLUDED, Deal.State.OPENING_FAILED])
    reached = ActionReach.objects.filter(deal__security=security)
    return started.filter(opened_on__lt=clock.today()).exists() or reached.exists()


@transaction.atomic
def set_terms(security: Security, bond: Bond) -> bool:
    """False if these terms are on record."""
    security = fresh(security)
    if security.bond == bond:
        return False
    if needs_second_person(security):
        message = _(
            "Deals rest on the terms of %(security)s. Prepare a correction, which a colleague approves."
        )
        raise Refusal("needs_second_person", message, security=security.code)
    if security.deals.filter(state__in=Deal.LIVE).exists():
        # Deals are valued by these terms at once.
        alerts.tell_colleagues(
            security, Text("%(what)s: %(code)s", what=_("Bond terms recorded"), code=security.code)
        )
    store_terms(security, bond)
    return True


def store_terms(security: Security, bond: Bond | None) -> None:
    """For `set_terms` and for an approved correction. `security` is locked. No `bond` removes the terms."""
    terms = asdict(checked(**asdict(bond))) if bond else _NO_TERMS
    for name, value in terms.items():
        setattr(security, name, value)
    security.save(update_fields=list(terms))
    what = _("Bond terms recorded") if bond else _("Bond terms removed")
    audit.record("bond_terms", security, what, **terms)
    coupons.follow_terms(security)
    if security.valuation():
        prices.follow_price(security)
    hooks.facts_changed(Q(security=security), _("The bond's terms have been corrected."))


def term_facts(bond: Bond | None) -> list[Input]:
    return [
        (_("Nominal"), bond.nominal if bond else None),
        (_("Coupon rate, %"), bond.coupon_pct if bond else None),
        (_("Coupons a year"), bond.coupons_per_year if bond else None),
        (_("Maturity"), bond.maturity if bond else None),
        (_("Day count"), bond.day_count if bond else None),
    ]
