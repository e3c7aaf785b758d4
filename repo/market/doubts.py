"""Prices and issuers' payments that look like typos. They count at once, so the sender and staff are told."""

from datetime import date, timedelta
from decimal import Decimal

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import alerts, audit, calendar
from core.rules.text import Text
from repo.models import CorporateAction, Security
from repo.rule_settings import FAR_PRICE_PCT

_TOO_SOON_AFTER = timedelta(days=7)


def about_price(security: Security, price: Decimal, day: date) -> Text | None:
    """`price` is in tenge. An earlier day's is the measure, so that mending a typo raises no doubt."""
    last = security.valuation(day - calendar.DAY) or security.valuation(day)
    if last is None or not _is_far(price, last.price):
        return None
    message = _("The price of %(security)s, %(price)s, is far from its price of %(day)s, %(last)s.")
    return Text(message, security=security.code, price=price, day=last.day, last=last.price)


def about_payment(action: CorporateAction) -> Text | None:
    if action.kind not in CorporateAction.PAYMENTS:
        return None
    security, paid = action.security, action.per_security
    others = security.actions.filter(kind=action.kind, withdrawn_at=None).exclude(pk=action.pk)
    near = others.filter(day__range=(action.day - _TOO_SOON_AFTER, action.day + _TOO_SOON_AFTER)).first()
    if near:
        message = _("%(security)s already has such a payment on %(day)s.")
        return Text(message, security=security.code, day=near.day)
    # A coupon that is being edited is measured against what the terms gave.
    stored = CorporateAction.objects.filter(pk=action.pk, follows_terms=True)
    if last := stored.first() or others.filter(day__lt=action.day).first():
        message = _("The payment on %(security)s, %(paid)s, is far from that of %(day)s, %(last)s.")
        doubt = Text(message, security=security.code, paid=paid, day=last.day, last=last.per_security)
        return doubt if _is_far(paid, last.per_security) else None
    if (valued := security.valuation()) is None:
        return None
    usual_most = valued.price if action.kind == CorporateAction.Kind.PRINCIPAL else 0
    message = _("The payment on %(security)s, %(paid)s, is large for its price of %(price)s.")
    doubt = Text(message, security=security.code, paid=paid, price=valued.price)
    return doubt if (paid - usual_most) * 100 > valued.price * FAR_PRICE_PCT.current() else None


def alert(key: str, security: Security, doubt: Text | None) -> None:
    """The alert goes when the figure is put right. Scenarios and the opening state have no sender to ask."""
    key = f"repo-doubt:{security.pk}:{key}"
    if doubt is None:
        alerts.clear_alert(key)
    elif sender := audit.actor():
        message = Text(_("Check what %(user)s sent, as it counts in repo: %(what)s"), user=sender, what=doubt)
        alerts.raise_alert(key, message, reverse("admin:repo_security_change", args=[security.pk]))


def _is_far(figure: Decimal, last: Decimal) -> bool:
    return abs(figure - last) * 100 > last * FAR_PRICE_PCT.current()
