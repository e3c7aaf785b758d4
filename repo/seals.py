"""What a deal's seal calls its certificate, and whether the certificate so named still stands."""

from decimal import Decimal

from members.seals.kinds import Reference, Verdict, digest_of
from repo.models import Deal

KIND = "repo"
# Sealed files are matched by these, so a term may never be added, dropped or moved.
_TERMS = (
    *("seller_id", "buyer_id", "security_id", "quantity", "opened_on", "opening_price", "opening_amount"),
    *("closing_price", "rate", "closing_date", "closing_amount", "fee", "coverage_pct", "risk_level_pct"),
    *("buyer_keeps_income", "seller_votes", "income_days", "early_ground"),
)
# A deal that goes on as agreed does not replace the certificate that it had before.
_AS_AGREED = [Deal.State.CONCLUDED, Deal.State.OPEN, Deal.State.CLOSED]


def reference(deal: Deal) -> Reference:
    return _reference_in(deal, deal.state)


def standing(named: Reference) -> Verdict:
    serial = named.number.rpartition("-")[2]
    deal = Deal.objects.filter(pk=serial).first() if serial.isdecimal() else None
    if deal is None or not named.edition.startswith(_identity(deal)):
        return Verdict.UNRECORDED
    passed = _AS_AGREED[: _AS_AGREED.index(deal.state)] if deal.state in _AS_AGREED else []
    stands = any(named == _reference_in(deal, state) for state in (*passed, deal.state))
    return Verdict.GENUINE if stands else Verdict.REPLACED


def _reference_in(deal: Deal, state: str) -> Reference:
    terms = (getattr(deal, name) for name in _TERMS)
    written = (f"{term.normalize():f}" if isinstance(term, Decimal) else term for term in terms)
    return Reference(KIND, deal.number, f"{_identity(deal)}-{digest_of(state, *written)}")


def _identity(deal: Deal) -> str:
    """After a backup is restored, another deal may get the same number."""
    return digest_of(deal.concluded_at.timestamp())
