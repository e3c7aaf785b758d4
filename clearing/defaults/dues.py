"""What a defaulter owes, read from the waterfall's records."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from clearing.defaults.models import Default
from clearing.money import debts
from clearing.money.contributions import contributions
from core.reading import shared
from core.rules.money import ZERO
from core.rules.text import Tenge, Working
from members.models import Member


@dataclass(frozen=True)
class Dues:
    """In the order in which they are repaid (FR 27, CR 23.4)."""

    reserve: Decimal = ZERO
    members: Decimal = ZERO
    own: Decimal = ZERO
    debt: Decimal = ZERO

    @property
    def to_funds(self) -> Decimal:
        return self.reserve + self.members

    @property
    def total(self) -> Decimal:
        return self.to_funds + self.own + self.debt

    @property
    def working(self) -> Working[Tenge]:
        return Working(
            _("All that is still owed, in the order in which payments are applied"),
            "FR 27, CR 23.4",
            Tenge(self.total),
            [
                (_("Reserve fund"), Tenge(self.reserve)),
                (_("Other members' contributions"), Tenge(self.members)),
                (_("Own contribution"), Tenge(self.own)),
                (_("Debt to claimants"), Tenge(self.debt)),
            ],
        )


def open_cases() -> QuerySet[Default]:
    return Default.objects.exclude(state__in=Default.CLOSED).select_related("member").order_by("member__code")


def after_waterfall() -> QuerySet[Default]:
    return open_cases().filter(state__in=Default.AFTER_WATERFALL)


@shared
def dues_of(case: Default) -> Dues:
    if case.state in Default.CLOSED:
        return Dues()
    debt = debts.debt_of(case.member)
    if case.state not in Default.AFTER_WATERFALL:
        return Dues(debt=debt)
    layers = {layer: Sum(layer, default=ZERO) for layer in ("reserve", "members")}
    drawn, repaid = case.covers.aggregate(**layers), case.repayments.aggregate(**layers)
    # An expelled firm has no contribution to keep up.
    held = [] if case.state == Default.State.EXPELLED else list(contributions(case.member).values())
    return Dues(
        reserve=drawn["reserve"] - repaid["reserve"],
        members=drawn["members"] - repaid["members"],
        own=sum((contribution.short for contribution in held), ZERO),
        debt=debt,
    )


def owed_to_funds(member: Member) -> Decimal:
    case = after_waterfall().filter(member=member).first()
    return dues_of(case).to_funds if case else ZERO
