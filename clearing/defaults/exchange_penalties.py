"""A penalty against the exchange itself, capped at the series' fees (CR 28)."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.defaults.models import ExchangePenalty
from clearing.defaults.reserve import fees_received
from clearing.defaults.rules.penalty import capped_penalty
from clearing.models import Series
from clearing.money import margin_calls
from core import audit, clock, texts
from core.keys import first_use
from core.refusals import Refusal
from core.rules.text import Tenge, Text, Working
from members import ledger
from members.models import Account, Member
from members.notices import notify


def assess(series: Series, breach_on: date, claimed: Decimal, fees: Decimal) -> Working:
    """`fees` were received for the series from the breach until today. Earlier penalties use up the cap."""
    ledger.require_amount(claimed)
    ledger.require_amount(fees)
    if breach_on > clock.today():
        raise Refusal("future_breach", _("%(day)s has not come yet."), day=breach_on)
    if fees > (received := fees_received()):
        raise Refusal(
            "fees_not_received",
            _("All futures fees received come to only %(amount)s."),
            "CR 28",
            amount=Tenge(received),
        )
    earlier = ExchangePenalty.objects.filter(series=series, breach_on=breach_on)
    working = capped_penalty(claimed, fees, sum((penalty.amount for penalty in earlier), Decimal(0)))
    if not working.result.amount:
        raise Refusal(
            "cap_used", _("Earlier penalties for this breach have used up the series' fees."), "CR 28"
        )
    return working


@transaction.atomic
def pay(
    key: str, member: Member, series: Series, breach_on: date, claimed: Decimal, fees: Decimal
) -> ExchangePenalty:
    """Credits the member's margin out of the exchange's income. A known key returns the first penalty."""
    ledger.lock_books()
    terms = {"member": member, "series": series, "breach_on": breach_on, "claimed": claimed}
    if known := first_use(ExchangePenalty.objects.all(), key, **terms):
        return known
    working = assess(series, breach_on, claimed, fees)
    penalty = ExchangePenalty.objects.create(
        key=key,
        member=member,
        series=series,
        breach_on=breach_on,
        claimed=claimed,
        amount=working.result.amount,
        working=texts.store(working),
    )
    why = _("Penalty paid by the exchange")
    income = ledger.exchange_account(Account.Kind.INCOME)
    ledger.move(
        f"exchange_penalty:{penalty.pk}",
        "exchange_penalty",
        why,
        income,
        ledger.margin_account(member),
        penalty.amount,
    )
    audit.record("pay", penalty, why)
    body = Text(_("%(amount)s is in your margin account."), amount=working.result)
    notify(member, "exchange_penalty", why, body, clause="CR 28", link="/statement/")
    margin_calls.review()
    return penalty
