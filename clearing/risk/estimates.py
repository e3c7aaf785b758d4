"""What the next session would ask of one member."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext_lazy as _

from clearing.market import days, positions
from clearing.models import Correction, Series, SeriesResult, SuppliedPrice
from clearing.money import balances
from clearing.risk.tonight import Holdings, Tonight, read_tonight
from clearing.rules.initial_margin import Margin
from clearing.rules.margin_call import top_up_working
from clearing.rules.variation_margin import variation_margin_working
from clearing.session import after_execution
from core.compiled import each_time
from core.reading import is_reading
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Working, verbatim
from core.states import at_one_moment
from core.web.panels import member_tally
from members.models import Member

_CORRECTIONS = member_tally.add(
    lambda member: Correction.objects.filter(after_execution=True, day__gt=each_time(days.cleared_through))
)
SUPPLIED = member_tally.add(
    lambda member: SuppliedPrice.objects.filter(day__gt=each_time(days.cleared_through))
)


@dataclass(frozen=True)
class Line:
    series: str
    position: int
    price: Working
    margin_rate: Working
    variation_margin: Working


@dataclass(frozen=True)
class Estimate:
    """It takes it that all other members pay in full: anything else would tell of their affairs.

    `reserved` is promised to accepted transfers, which leave before the session. `corrections` is the
    variation margin to come in series that have executed.
    """

    tonight: Tonight
    held: Holdings
    margin: Decimal
    debt: Decimal
    reserved: Decimal
    can_be_called: bool
    corrections: Mapping[Series, Decimal] = field(default_factory=dict)

    @cached_property
    def lines(self) -> list[Line]:
        return [
            Line(
                code,
                held.net,
                item.price_working,
                item.rate_at(item.price),
                variation_margin_working(
                    item.contract, item.price, item.today.price, held.opening, held.traded, held.cost
                ),
            )
            for code, item in self.tonight.series.items()
            if (held := self.held.get(code))
        ]

    @cached_property
    def variation_margin(self) -> Working:
        parts = [
            (verbatim(code), Tenge(item.variation_at(item.price, held)))
            for code, item in self.tonight.series.items()
            if (held := self.held.get(code))
        ]
        parts += [
            (
                Text("%(series)s · %(why)s", series=series.code, why=SeriesResult.Source.CORRECTED.label),
                Tenge(due),
            )
            for series, due in self.corrections.items()
        ]
        total = sum((part.amount for _series, part in parts), ZERO)
        return Working(_("The sum over all series and accounts"), "CR 13.5, 18.1(5)", Tenge(total), parts)

    @cached_property
    def balance(self) -> Working:
        """Below zero, it is the debt with which the session would end."""
        variation = self.variation_margin.result
        return Working(
            _("Margin balance + variation margin − debt − transfers already accepted"),
            "CR 13.4",
            Tenge(self.margin + variation.amount - self.debt - self.reserved),
            [
                (_("Margin balance"), Tenge(self.margin)),
                (_("Variation margin"), variation),
                (_("Debt"), Tenge(self.debt)),
                (_("Transfers already accepted"), Tenge(self.reserved)),
            ],
        )

    @cached_property
    def required(self) -> Margin:
        return self.tonight.model.margin(self.tonight.closing(self.held))

    @cached_property
    def top_up(self) -> Working:
        if not self.can_be_called:
            return Working(_("Only an active member is called"), "CR 18.4", Tenge(ZERO))
        return top_up_at(self.required, self.balance.result.amount)

    @property
    def is_called(self) -> bool:
        return bool(self.top_up.result.amount)


def top_up_at(required: Margin, balance: Decimal) -> Working:
    return top_up_working(required.initial, required.maintenance, max(ZERO, balance), max(ZERO, -balance))


def estimate_for(member: Member) -> Estimate:
    with nullcontext() if is_reading() else at_one_moment():
        return _estimate_for(member)


def _estimate_for(member: Member) -> Estimate:
    tonight, now = read_tonight(any_supplied=bool(SUPPLIED.count(member))), balances.standing(member)
    corrections = after_execution.amounts_due(tonight.day) if _CORRECTIONS.count(member) else {}
    return Estimate(
        tonight,
        positions.holdings(member, through=tonight.day).get(member.code, {}),
        margin=now.margin,
        debt=now.debt,
        reserved=now.reserved,
        can_be_called=member.status == Member.Status.ACTIVE,
        corrections=corrections.get(member.code, {}),
    )
