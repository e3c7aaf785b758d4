"""What a defaulter owes, read from the waterfall's records."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from clearing.defaults.models import Cover, Default, Repayment
from clearing.money import debts
from clearing.money.contributions import contributions_of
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
    return dues_of_each([case])[0]


def dues_of_each(cases: Sequence[Default]) -> list[Dues]:
    running = [case for case in cases if case.state not in Default.CLOSED]
    repaying = [case for case in running if case.state in Default.AFTER_WATERFALL]
    owed = debts.debts_of(case.member_id for case in running)
    drawn, repaid = _by_layer(Cover, repaying), _by_layer(Repayment, repaying)
    # An expelled firm has no contribution to keep up.
    held = contributions_of(case.member_id for case in repaying if case.state != Default.State.EXPELLED)

    def of(case: Default) -> Dues:
        taken, back = drawn.get(case.pk, Dues()), repaid.get(case.pk, Dues())
        return Dues(
            reserve=taken.reserve - back.reserve,
            members=taken.members - back.members,
            own=sum((each.short for each in held.get(case.member_id, {}).values()), ZERO),
            debt=owed.get(case.member_id, ZERO),
        )

    return [Dues() if case.state in Default.CLOSED else of(case) for case in cases]


def _by_layer(model: type[Cover | Repayment], cases: list[Default]) -> dict[int, Dues]:
    rows = model.objects.filter(default__in=cases).order_by().values_list("default")
    sums = rows.annotate(Sum("reserve"), Sum("members"))
    return {case_id: Dues(reserve, members) for case_id, reserve, members in sums}


def owed_to_funds(member: Member) -> Decimal:
    case = after_waterfall().filter(member=member).first()
    return dues_of(case).to_funds if case else ZERO
