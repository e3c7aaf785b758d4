"""What a defaulter owes, read from the waterfall's records."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.defaults.models import Cover, Default, Repayment
from clearing.money import balances, debts
from clearing.money.contributions import Contribution, contributions, contributions_of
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
    """From what a member's first page reads anyway."""
    if case.state in Default.CLOSED:
        return Dues()
    held = contributions(case.member) if _must_refill(case) else {}
    return _dues(_unrepaid([case])[case.pk], held, balances.standing(case.member).debt)


def dues_of_each(cases: Sequence[Default]) -> list[Dues]:
    unrepaid, owed = _unrepaid(cases), debts.debts_of(case.member_id for case in cases)
    held = contributions_of(case.member_id for case in cases if _must_refill(case))
    return [
        Dues()
        if case.state in Default.CLOSED
        else _dues(unrepaid[case.pk], held.get(case.member_id, {}), owed.get(case.member_id, ZERO))
        for case in cases
    ]


def _must_refill(case: Default) -> bool:
    """An expelled firm has no contribution to keep up."""
    return case.state in Default.AFTER_WATERFALL and case.state != Default.State.EXPELLED


def _dues(to_funds: Dues, held: dict[str, Contribution], debt: Decimal) -> Dues:
    return replace(to_funds, own=sum((each.short for each in held.values()), ZERO), debt=debt)


def _unrepaid(cases: Sequence[Default]) -> dict[int, Dues]:
    """By case id: what the reserve fund and the other members have yet to get back."""
    found = {case.pk: Dues() for case in cases}
    repaying = [case for case in cases if case.state in Default.AFTER_WATERFALL]
    drawn, repaid = (model.objects.filter(default__in=repaying).order_by() for model in (Cover, Repayment))
    changes = drawn.values_list("default", "reserve", "members").union(
        repaid.values_list("default", -F("reserve"), -F("members")), all=True
    )
    for case_id, reserve, members in changes:
        found[case_id] = Dues(found[case_id].reserve + reserve, found[case_id].members + members)
    return found


def owed_to_funds(member: Member) -> Decimal:
    case = after_waterfall().filter(member=member).first()
    return dues_of(case).to_funds if case else ZERO
