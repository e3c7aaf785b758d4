"""Corrects or withdraws an issuer's payment, and corrects bond terms that deals rest on."""

from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from typing import TypedDict

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.refusals import Refusal
from core.roles import Role
from core.rules.text import Text
from members.approvals import services
from members.approvals.kinds import Effect, Kind
from members.approvals.models import Approval
from members.models import User
from repo import timeline
from repo.corrections import changes
from repo.locking import fresh
from repo.market import bonds, corporate_actions, doubts
from repo.models import CorporateAction, Deal, Security
from repo.rules.bonds import Bond

KEEPERS = [Role.CLEARING, Role.RISK]


@dataclass(frozen=True)
class Payment:
    day: date
    per_security: Decimal
    withholding_pct: Decimal

    @classmethod
    def of(cls, action: CorporateAction) -> "Payment":
        return cls(action.day, action.per_security, action.withholding_pct)


def is_correctable(action: CorporateAction) -> bool:
    return action.kind in CorporateAction.PAYMENTS and not action.withdrawn_at


def prepare_payment(
    action: CorporateAction, user: User, payment: Payment | None, reason: str, key: str = ""
) -> Approval:
    """No `payment` withdraws it."""
    terms = {"action": action.pk, "payment": asdict(payment) if payment else None}
    return services.prepare(_PAYMENT, user, terms, reason, key=key)


def payment_effect(action: CorporateAction, payment: Payment | None) -> Effect:
    old = Payment.of(action)
    new = payment or old
    labels = (_("Date"), _("paid on each security"), _("withheld, %"))
    facts = list(zip(labels, map(changes.from_to, asdict(old).values(), asdict(new).values()), strict=True))
    near = Q(ended_on=None) | Q(ended_on__gte=min(old.day, new.day))
    changed = changes.tried(Q(security=action.security_id) & near, partial(_correct_payment, action, payment))
    title = (
        _("Correct the issuer's payment on %(security)s")
        if payment
        else _("Withdraw the issuer's payment on %(security)s")
    )
    kind = (_("Kind"), CorporateAction.Kind(action.kind).label)
    return Effect(Text(title, security=action.security.code), [kind, *facts, *changed])


def _correct_payment(action: CorporateAction, payment: Payment | None) -> None:
    action = fresh(action)
    if not is_correctable(action):
        raise Refusal("no_payment", _("Only an issuer's payment that stands can be corrected."))
    if payment == (old := Payment.of(action)):
        raise Refusal("no_change", _("This is what is on record already."))
    if payment:
        cause = _("The issuer's payment has been corrected.")
        for name, value in asdict(payment).items():
            setattr(action, name, value)
        action.applied_at = action.applied_at if action.day <= clock.today() else None
    else:
        cause = _("The issuer's payment has been withdrawn.")
        action.withdrawn_at = clock.now()
    corporate_actions.store(action)
    doubts.alert(f"payment:{action.pk}", action.security, None)
    audit.record("correct", action, cause, was=asdict(old))
    corporate_actions.follow(action, cause)


def prepare_terms(security: Security, user: User, bond: Bond | None, reason: str, key: str = "") -> Approval:
    """No `bond` removes the terms."""
    terms = {"security": security.pk, "bond": asdict(bond) if bond else None}
    return services.prepare(_BOND_TERMS, user, terms, reason, key=key)


def terms_effect(security: Security, bond: Bond | None) -> Effect:
    facts = [
        (label, changes.from_to(old, new))
        for (label, old), (_label, new) in zip(
            bonds.term_facts(security.bond or bond), bonds.term_facts(bond), strict=True
        )
    ]
    changed = changes.tried(Q(security=security), partial(_correct_terms, security, bond))
    return Effect(
        Text(_("Correct the bond terms of %(security)s"), security=security.code), [*facts, *changed]
    )


def _correct_terms(security: Security, bond: Bond | None) -> None:
    security = fresh(security)
    if security.bond == bond:
        raise Refusal("no_change", _("This is what is on record already."))
    for deal in security.deals.filter(state__in=Deal.LIVE):
        timeline.record(deal, "bond_terms", _("The bond's terms have been corrected."))
    bonds.store_terms(security, bond)


class _StoredPayment(TypedDict):
    day: str
    per_security: str
    withholding_pct: str


class _PaymentTerms(TypedDict):
    action: int
    payment: _StoredPayment | None


class _StoredBond(TypedDict):
    nominal: str
    coupon_pct: str
    coupons_per_year: int
    maturity: str
    day_count: str


class _BondTerms(TypedDict):
    security: int
    bond: _StoredBond | None


def _read_payment(terms: _PaymentTerms) -> tuple[CorporateAction, Payment | None]:
    action, given = CorporateAction.objects.get(pk=terms["action"]), terms["payment"]
    if given is None:
        return action, None
    figures = Decimal(given["per_security"]), Decimal(given["withholding_pct"])
    return action, Payment(date.fromisoformat(given["day"]), *figures)


def _read_terms(terms: _BondTerms) -> tuple[Security, Bond | None]:
    security, given = Security.objects.get(pk=terms["security"]), terms["bond"]
    if given is None:
        return security, None
    return security, bonds.checked(
        nominal=Decimal(given["nominal"]),
        coupon_pct=Decimal(given["coupon_pct"]),
        coupons_per_year=given["coupons_per_year"],
        maturity=date.fromisoformat(given["maturity"]),
        day_count=given["day_count"],
    )


_PAYMENT: Kind[_PaymentTerms] = Kind(
    "issuer_payment",
    _("Correction of an issuer's payment"),
    KEEPERS,
    lambda terms: payment_effect(*_read_payment(terms)),
    lambda approval: _correct_payment(*_read_payment(approval.terms)),
    describing_takes_locks=True,
)
_BOND_TERMS: Kind[_BondTerms] = Kind(
    "bond_terms",
    _("Correction of bond terms"),
    KEEPERS,
    lambda terms: terms_effect(*_read_terms(terms)),
    lambda approval: _correct_terms(*_read_terms(approval.terms)),
    describing_takes_locks=True,
)
