"""How much each kind of notice matters, and which kinds a user may leave out of their e-mail."""

from django.db.models import Case, Q, TextChoices, Value, When
from django.utils.translation import gettext_lazy as _


class Severity(TextChoices):
    URGENT = "urgent", _("Urgent")
    IMPORTANT = "important", _("Important")
    ROUTINE = "routine", _("Routine")


class Topic(TextChoices):
    CERTIFICATES = "certificates", _("A certificate is ready")
    MONEY_IN = "money_in", _("Money has reached our account")
    LIMITS = "limits", _("A price limit has changed")
    MAKERS = "makers", _("Market makers' reports and applications")
    REPO_OFFERS = "repo_offers", _("Offers of a direct repo")


_URGENT = [
    "margin_call",
    "guarantee_call",
    "insolvent",
    "liquidating",
    "defaulted",
    "waterfall",
    "reminder",
    "suspended",
    "expelled",
    "payment_returned",
]
# All of repo's notices are of one kind, and their clauses tell them apart: demands, broken legs, expulsion.
_URGENT_IN_REPO = r"^(RA (11|12|18|20|24|43|45)|RR (27|29|31))($|[^0-9])"
_REPO_OFFER = {"kind": "repo", "clause": "RR 12", "link__contains": "/offers/"}
_ROUTINE = {
    "certificate": Topic.CERTIFICATES,
    "payment": Topic.MONEY_IN,
    "claim_paid": Topic.MONEY_IN,
    "contribution_restored": Topic.MONEY_IN,
    "limit_shift": Topic.LIMITS,
    "limit_decision": Topic.LIMITS,
    "maker_report": Topic.MAKERS,
    "maker_application": Topic.MAKERS,
}
# Their e-mails list what the firm has to pay, and where.
ABOUT_PAYING = frozenset([*_URGENT, "invoice", "deadline_moved", "fund_not_restored", "repo"])
# These come again and again in the same words, so their e-mails' subjects carry the firm and the moment.
RECURRING = frozenset(
    [*ABOUT_PAYING, *_ROUTINE]
    + ["margin_call_met", "guarantee_call_met", "solvent", "withheld", "contribution_drawn", "reinstated"]
    + ["position_transferred", "trading_halt", "suspension_lifted", "manual_posting", "user", "announcement"]
    + ["transferorder", "creditorder", "bankaccount", "application", "departure", "force_majeure"]
    + ["day_reopened", "trades_withdrawn", "prices_withdrawn", "trade_voided", "final_price_corrected"]
    + ["forced_liquidation", "funds_repaid", "reinstatement", "series_ended", "exchange_penalty", "new_terms"]
    + ["contribution_excess", "bin_changed", "seal_key", "standingorder", "clientrequest"]
)

# A kind that is named nowhere here is important, and always mailed.
SEVERITY = Case(
    When(
        Q(kind__in=_URGENT) | Q(kind="repo", clause__regex=_URGENT_IN_REPO), then=Value(Severity.URGENT.value)
    ),
    When(Q(kind__in=list(_ROUTINE)) | Q(**_REPO_OFFER), then=Value(Severity.ROUTINE.value)),
    default=Value(Severity.IMPORTANT.value),
)


def topic_of(kind: str, clause: str, link: str) -> str:
    """Empty for a notice that is not routine."""
    is_offer = (kind, clause) == (_REPO_OFFER["kind"], _REPO_OFFER["clause"])
    return Topic.REPO_OFFERS if is_offer and _REPO_OFFER["link__contains"] in link else _ROUTINE.get(kind, "")
