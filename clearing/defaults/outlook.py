"""What happens next in a default, and when."""

from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues, endings, timing
from clearing.defaults.models import Default, Waterfall
from clearing.market import days
from core import calendar, clock
from core.rule_settings import MORNING
from core.rules.text import Text, Words

State = Default.State


@dataclass(frozen=True)
class Step:
    """`at` is None where the step waits for a person, or for force majeure to end."""

    what: Words
    at: datetime | None = None


def next_steps(case: Default) -> list[Step]:
    match case.state:
        case State.INSOLVENT:
            return [Step(_("The check: active again, or liquidation"), timing.check_time(case))]
        case State.LIQUIDATING | State.DEFAULTED if case.liquidation_day:
            day = calendar.next_working_day(case.liquidation_day)
            transfer = Step(_("Forced transfer of what is still open"), days.closes_at(case.liquidation_day))
            waterfall = Step(_("The waterfall"), clock.at(day, MORNING.on(day)))
            return [transfer, waterfall] if case.state == State.LIQUIDATING else [waterfall]
        case State.RECOVERING:
            return [*restoring(case), *_reinstating(case)]
        case State.REINSTATING if day_back := case.reinstated_on:
            return [Step(_("Reinstatement takes effect"), clock.at(day_back, MORNING.on(day_back)))]
    return []


def restoring(case: Default) -> list[Step]:
    waterfall = case.waterfall
    if waterfall and waterfall.state == Waterfall.State.DRAWN and dues.dues_of(case).members:
        what = _("Last moment to restore the members' contributions; guarantee calls follow the next morning")
        return [Step(what, waterfall.restore_deadline)]
    return []


def _reinstating(case: Default) -> list[Step]:
    waits = [Step(Text(_("Reinstatement waits. %(why)s"), why=why)) for why in endings.obstacles(case)]
    return waits or [Step(_("The Board may decide on reinstatement"))]
