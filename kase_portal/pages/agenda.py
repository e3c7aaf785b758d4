"""A member's duties and coming money, as one of its users sees them."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.rules.money import ZERO
from core.web import Button
from core.web.panels import Duty, by_deadline, duties_of, member_flows
from members.models import Member, User
from members.paperwork.pages import SIGNING

_SHOWN = 3


@dataclass(frozen=True)
class Part:
    name: str
    title: Any
    duties: list[Duty]
    button: Button | None = None

    @property
    def today(self) -> Decimal | None:
        """The money that is due today or overdue."""
        if not self.duties[0].flow:
            return None
        return sum((duty.amount or ZERO for duty in self.duties if _is_for_today(duty)), ZERO)

    @property
    def first(self) -> list[Duty]:
        """What is urgent or due today is never folded away. Nor is a last single line."""
        if len(self.duties) <= _SHOWN + 1:
            return self.duties
        return [
            duty
            for place, duty in enumerate(self.duties)
            if place < _SHOWN or duty.urgency != "normal" or _is_for_today(duty)
        ]

    @property
    def rest(self) -> list[Duty]:
        shown = set(map(id, self.first))
        return [duty for duty in self.duties if id(duty) not in shown]


@dataclass(frozen=True)
class Agenda:
    parts: list[Part]
    for_colleagues: int

    @property
    def is_clear(self) -> bool:
        return not self.for_colleagues and all(part.name == "receive" for part in self.parts)


def agenda_of(member: Member, user: User) -> Agenda:
    duties = by_deadline([*duties_of(member), *(flow for found in member_flows(member) for flow in found)])
    seen = [
        duty if duty.may(user) else replace(duty, what=duty.about or duty.what)
        for duty in duties
        if duty.flow or duty.may(user)
    ]
    several = sum(duty.topic == SIGNING for duty in seen) > 1
    sign = Button(_("Sign several"), reverse("members:sign_drafts")) if several else None
    parts = [
        Part("pay", _("You pay"), [duty for duty in seen if duty.flow == "pay"]),
        Part("do", _("Your tasks"), [duty for duty in seen if not duty.flow], sign),
        Part("receive", _("You receive"), [duty for duty in seen if duty.flow == "receive"]),
    ]
    return Agenda([part for part in parts if part.duties], len(duties) - len(seen))


def _is_for_today(duty: Duty) -> bool:
    day = clock.day_of(duty.due) if duty.due else duty.on
    return duty.is_overdue or (day is not None and day <= clock.today())
