"""Recomputes repo figures from their sources."""

from collections.abc import Iterator
from datetime import date

from django.db.models import F, Q, Sum
from django.utils.translation import gettext_lazy as _

from core.rules.money import ZERO
from core.rules.text import Text
from core.verification import check, differs
from repo.models import Deal, Instruction, Order
from repo.rules import direct


@check(_("Repo deals agree with their orders and with what the depository settled"))
def repo_figures(since: date) -> Iterator[Text]:
    matched = Sum("parties__deal__matched_amount", default=ZERO)
    orders = Order.objects.filter(day__gte=since).annotate(left=F("amount") - matched)
    for order in orders.exclude(left=F("remaining")):
        yield differs(str(order), _("remaining"), order.remaining, order.left)
    for deal in Deal.objects.filter(Q(ended_on=None) | Q(ended_on__gte=since)).prefetch_related(
        "compensations"
    ):
        opening_amount = direct.amount(deal.quantity, deal.opening_price).value
        if opening_amount != deal.opening_amount:
            yield differs(deal.number, _("Opening amount"), deal.opening_amount, opening_amount)
        expected = {
            Instruction.Kind.OPENING: opening_amount,
            Instruction.Kind.CLOSING: deal.final_payment,
        }
        # A net sum that has changed since it settled is a claim, which the reckoning checks.
        for row in deal.instructions.filter(state=Instruction.State.SETTLED, kind__in=expected):
            if row.amount != (amount := expected[Instruction.Kind(row.kind)]):
                yield differs(deal.number, row.number, row.amount, amount)
