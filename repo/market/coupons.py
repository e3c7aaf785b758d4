"""A bond's coupons and its redemption, kept on record as the issuer's payments."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core import clock
from repo.market import corporate_actions
from repo.models import CorporateAction, Security
from repo.rules.bonds import Bond
from repo.rules.figures import four_places

Kind = CorporateAction.Kind


def follow_terms(security: Security) -> None:
    """Makes the record what the terms give. A payment that staff entered or corrected stands."""
    actions = list(security.actions.all())
    schedule = _schedule(security.bond, _first_valued(security)) if security.bond else {}
    for action in actions:
        if action.follows_terms and action.scheduled_for:
            _revise(action, schedule.get((action.kind, action.scheduled_for)))
    CorporateAction.objects.bulk_create(
        CorporateAction(
            security=security, kind=kind, day=day, per_security=amount, scheduled_for=day, follows_terms=True
        )
        for (kind, day), amount in schedule.items()
        if not any(_stands_for(action, kind, day) for action in actions)
    )
    corporate_actions.apply_due()


def _first_valued(security: Security) -> date:
    """No deal was struck here before that. An older one was brought in with its coupons passed on."""
    return security.prices.order_by("pk").values_list("day", flat=True).first() or clock.today()


def _schedule(bond: Bond, after: date) -> dict[tuple[str, date], Decimal]:
    coupon = four_places(bond.coupon)
    payments: dict[tuple[str, date], Decimal] = {
        (Kind.INCOME, day): coupon for day in bond.coupon_dates(after)
    }
    return payments | ({(Kind.PRINCIPAL, bond.maturity): bond.nominal} if bond.maturity > after else {})


def _stands_for(action: CorporateAction, kind: str, day: date) -> bool:
    if action.kind != kind:
        return False
    if action.withdrawn_at:
        return action.scheduled_for == day and not action.follows_terms
    return action.scheduled_for == day or corporate_actions.is_paid_for(day, action.day)


def _revise(action: CorporateAction, amount: Decimal | None) -> None:
    if action.withdrawn_at or amount == action.per_security:
        return
    if amount is None:
        action.withdrawn_at = clock.now()
    else:
        action.per_security = amount
    action.save()
    if action.applied_at:
        corporate_actions.follow(action, _("The bond's terms have been corrected."))
