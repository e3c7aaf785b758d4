"""Where a member stands now."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.models import Certificate
from clearing.money import debts
from core.rules.money import ZERO
from core.rules.text import Tenge, Working
from members import ledger
from members.models import Member


@dataclass(frozen=True)
class Standing:
    """The two requirements are the last session's; `reserved` is promised to accepted transfers."""

    margin: Decimal
    initial_margin: Decimal
    maintenance_margin: Decimal
    debt: Decimal
    claims: Decimal
    reserved: Decimal

    @property
    def excess(self) -> Decimal:
        return max(self.margin - self.initial_margin - self.reserved, ZERO)

    @property
    def excess_working(self) -> Working:
        return Working(
            _("Margin balance − initial margin of the last session − transfers already accepted"),
            "CR 20.1",
            Tenge(self.excess),
            [
                (_("Margin balance"), Tenge(self.margin)),
                (_("Initial margin"), Tenge(self.initial_margin)),
                (_("Transfers already accepted"), Tenge(self.reserved)),
            ],
        )


def last_certificate(member: Member) -> Certificate | None:
    return Certificate.objects.filter(member=member).order_by("-day").first()


def reserved_margin(member: Member) -> Decimal:
    return sum(hooks.reserved_margin(member), ZERO)


def standing(member: Member) -> Standing:
    requirements = (
        member.certificates.order_by("-day").values_list("initial_margin", "maintenance_margin").first()
    )
    initial, maintenance = requirements or (ZERO, ZERO)
    return Standing(
        margin=ledger.margin_balance(member),
        initial_margin=initial,
        maintenance_margin=maintenance,
        debt=debts.debt_of(member),
        claims=debts.claims_of(member),
        reserved=reserved_margin(member),
    )
