"""Where a member stands now."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypedDict

from django.db.models import Model, OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import WithAnnotations

from clearing import hooks
from clearing.models import Certificate, ClaimChange
from core.compiled import compiled
from core.reading import shared
from core.rules.money import ZERO
from core.rules.text import Tenge, Working
from members.models import Account, Member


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


@shared
def last_certificate(member: Member) -> Certificate | None:
    return _last_certificate.first(member)


@compiled
def _last_certificate(member: Member) -> QuerySet[Certificate]:
    return Certificate.objects.filter(member=member).order_by("-day")[:1]


@shared
def reserved_margin(member: Member) -> Decimal:
    return sum(hooks.reserved_margin(member), ZERO)


def reserved_margins(members: Sequence[Member]) -> dict[int, Decimal]:
    """By member id."""
    if len(members) == 1:
        return {members[0].pk: reserved_margin(members[0])}
    found = hooks.reserved_margins()
    return {member.pk: sum((each.get(member.pk, ZERO) for each in found), ZERO) for member in members}


class _Figures(TypedDict):
    margin: Decimal
    initial_margin: Decimal
    maintenance_margin: Decimal
    debt: Decimal
    claims: Decimal


def with_standing(members: QuerySet[Member]) -> QuerySet[WithAnnotations[Member, _Figures]]:
    """Adds `margin`, `debt`, `claims`, and the last session's `initial_margin` and `maintenance_margin`."""
    account = Account.objects.filter(kind=Account.Kind.MARGIN, member=OuterRef("pk"))
    latest = Certificate.objects.filter(member=OuterRef("pk")).order_by("-day")

    def first(rows: QuerySet[Model, object], field: str) -> Coalesce:
        return Coalesce(Subquery(rows.values(field)[:1]), ZERO)

    def owed(side: str) -> Coalesce:
        changes = ClaimChange.objects.filter(**{side: OuterRef("pk")}).values(side)
        return first(changes.annotate(total=Sum("amount")), "total")

    return members.annotate(
        margin=first(account, "balance"),
        initial_margin=first(latest, "initial_margin"),
        maintenance_margin=first(latest, "maintenance_margin"),
        debt=owed("debtor"),
        claims=owed("claimant"),
    )


@shared
def standing(member: Member) -> Standing:
    (figures,) = _figures(member.pk)
    return Standing(**figures, reserved=reserved_margin(member))


@compiled
def _figures(member_id: int) -> QuerySet[Member, _Figures]:
    found = with_standing(Member.objects.filter(pk=member_id))
    return found.values("margin", "initial_margin", "maintenance_margin", "debt", "claims")
