"""An issuer's payment belongs to a deal if it falls after the opening day, and not after the deal's end."""

from decimal import ROUND_HALF_UP, Decimal

from kase_portal.simulation.events import Act
from kase_portal.simulation.faults import Fault
from kase_portal.simulation.witness import Witness, check
from repo.models import Deal

_INCOME = "issuer's income"


@check(_INCOME, "after the moment")
def income_is_claimed_for_the_term(witness: Witness) -> None:
    run, today = witness.run, witness.now.date()
    payments = [act for act in run.taken("corporate_action") if act.fields["kind"] == "income"]
    is_evening = witness.now.hour >= 17 and witness.almanac.is_working(today)
    if not (payments and is_evening) or witness.almanac.is_down(witness.now):
        return
    for deal in Deal.objects.filter(method="direct", state__in=("open", "closed")).select_related("security"):
        name, last = run.deals()[deal.pk], min(deal.closing_date, today)
        own = [act for act in payments if act.fields["security"] == deal.security.code]
        expected = sum(_net(act, deal.quantity) for act in own if deal.opened_on < act.fields["day"] <= last)
        if (claimed := run.read("repo", name, "income_claimed")["income_claimed"]) != expected:
            message = f"{claimed} of income is claimed on {name}, not {expected}"
            raise Fault(_INCOME, message, {name: {"income_claimed": expected}})


def _net(payment: Act, quantity: int) -> Decimal:
    net = quantity * payment.fields["per_security"] * (100 - payment.fields["withholding_pct"]) / 100
    return net.quantize(Decimal("0.01"), ROUND_HALF_UP)
