"""One member's part in other members' defaults. Nothing here names the defaulter."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Q, Sum

from clearing.defaults import guarantee_calls
from clearing.defaults.models import Draw
from clearing.models import ClaimChange
from core.rules.money import ZERO
from members.models import Member


@dataclass(frozen=True)
class Share:
    withheld: Decimal
    claims_paid: Decimal
    drawn: Decimal
    restored: Decimal
    guarantee_due: Decimal

    @property
    def claims(self) -> Decimal:
        return self.withheld - self.claims_paid

    @property
    def unrestored(self) -> Decimal:
        return self.drawn - self.restored


def share_of(member: Member) -> Share:
    claims = ClaimChange.objects.filter(claimant=member).aggregate(
        withheld=Sum("amount", filter=Q(session__isnull=False), default=ZERO),
        paid=Sum("amount", filter=Q(session=None), default=ZERO),
    )
    draws = Draw.objects.filter(member=member).aggregate(
        drawn=Sum("amount", default=ZERO), back=Sum("restored", default=ZERO)
    )
    return Share(
        claims["withheld"],
        abs(claims["paid"]),
        draws["drawn"],
        draws["back"],
        guarantee_calls.guarantee_due(member),
    )
