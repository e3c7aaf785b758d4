"""What an issuer's payments and decisions do to deals (RR 18; RA 34-40)."""

from decimal import Decimal
from fractions import Fraction

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from core import calendar, clock, deadlines
from core.refusals import Refusal
from core.rules.money import round_money
from core.rules.text import Tenge, Text
from core.validation import save_valid
from repo import timeline
from repo.locking import lock_market
from repo.models import Claim, CorporateAction, Deal, Side
from repo.rule_settings import INCOME_DAYS
from repo.rules.figures import Figure, money
from repo.running import compensation
from repo.settlement import claims

Kind = CorporateAction.Kind


@transaction.atomic
def register(action: CorporateAction) -> CorporateAction:
    """It reaches deals at once if its day has come, and otherwise on the first working morning from then."""
    lock_market()
    if action.kind in CorporateAction.PAYMENTS and not action.per_security:
        raise Refusal("no_payment", _("Give the amount paid on each security."), "RA 34, 36")
    save_valid(action)
    apply_due()
    return action


def apply_due() -> None:
    due = CorporateAction.objects.filter(applied_at=None, day__lte=clock.today())
    for action in due.order_by("day", "pk"):
        # An action recorded late still reaches a deal that was running on its day.
        running = Q(state=Deal.State.OPEN) | Q(state=Deal.State.CLOSED, ended_on__gt=action.day)
        for deal in action.security.deals.filter(running, opened_on__lte=action.day).order_by("pk"):
            _apply(action, deal)
        action.applied_at = clock.now()
        action.save(update_fields=["applied_at"])


def _apply(action: CorporateAction, deal: Deal) -> None:
    if action.kind not in CorporateAction.PAYMENTS:
        _tell_of_decision(action, deal)
        return
    received = _received(action, deal.quantity)
    if not received.value:
        return
    amount = Tenge(received.value)
    if not deal.is_direct:
        what = Text(_("The issuer pays %(amount)s to the seller."), amount=amount)
        timeline.record(deal, "income", what, clause="RR 18")
    elif action.kind == Kind.PRINCIPAL and deal.state == Deal.State.OPEN:
        what = Text(
            _("The issuer repaid %(amount)s, which counts as the seller's compensation."), amount=amount
        )
        timeline.record(deal, "principal", what, clause="RA 34")
        compensation.book(deal, -received.value, action.day)
    elif action.kind == Kind.INCOME and deal.buyer_keeps_income:
        what = Text(_("The buyer keeps income of %(amount)s, as agreed."), amount=amount)
        timeline.record(deal, "income", what, clause="RA 35")
    else:
        days = INCOME_DAYS.on(action.day) if deal.income_days is None else deal.income_days
        claims.raise_claim(
            deal,
            Claim.Kind.INCOME,
            Side.BUYER,
            received,
            due_at=deadlines.within_working_days(action.day, days),
            daily_pct=deal.exact_rate / deal.year,
            last_free_day=calendar.add_working_days(action.day, days + 1) - calendar.DAY,
        )


def _received(action: CorporateAction, quantity: int) -> Figure:
    net = quantity * Fraction(action.per_security) * (1 - Fraction(action.withholding_pct) / 100)
    inputs = [
        (_("Quantity"), quantity),
        (_("paid on each security"), Decimal(action.per_security)),
        (_("withheld, %"), Decimal(action.withholding_pct)),
    ]
    return money(round_money(net), _("Quantity × payment × (1 − withheld / 100)"), "RA 35, 36", inputs)


def _tell_of_decision(action: CorporateAction, deal: Deal) -> None:
    if action.kind == Kind.MEETING:
        voter = timeline.code_of(deal, Side.SELLER if deal.seller_votes else Side.BUYER)
        what, clause = Text(_("Shareholders meet; the votes are %(member)s's."), member=voter), "RA 38"
    else:
        what, clause = Text(Kind(action.kind).label), "RA 39, 40"
    timeline.record(deal, "corporate_action", what, clause=clause)
