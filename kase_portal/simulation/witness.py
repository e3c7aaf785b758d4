"""What the checks go by: the steps that were taken, and what the exchange was seen to do."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time
from decimal import Decimal
from typing import Literal

from clearing.defaults.models import GuaranteeCall
from clearing.models import MarginCall
from core import clock
from kase_portal.simulation.run import Run
from members.models import Member

_MARGIN_DUE, _END_OF_DAY = time(10), time(18)


@dataclass(frozen=True)
class Call:
    """As first issued. `fund` is empty for a margin call."""

    member: str
    amount: Decimal
    issued_at: datetime
    fund: str = ""


class Witness:
    def __init__(self, run: Run) -> None:
        self.run, self.almanac = run, run.almanac
        self.now = self.before = run.now
        self.calls: dict[tuple[str, int], Call] = {}
        # Each member's statuses, with the moment at which each was first seen.
        self.statuses: dict[str, list[tuple[datetime, str]]] = {}
        self.changed: list[str] = []
        self._latest_deadlines: dict[Call, datetime] = {}
        settings = {item["key"]: item["value"] for item in run.market.set_up["settings"]}
        self._refill_days = settings["default.refill_days"]

    def look(self) -> None:
        self.before, self.now, self.changed = self.now, self.run.now, []
        for code, status in Member.objects.order_by("code").values_list("code", "status"):
            history = self.statuses.setdefault(code, [(self.now, status)])
            if history[-1][1] != status:
                history.append((self.now, status))
                self.changed.append(code)
        fields = ("pk", "member__code", "amount", "issued_at")
        for pk, *terms in MarginCall.objects.values_list(*fields):
            self.calls.setdefault(("margin", pk), Call(*terms))
        for pk, *terms in GuaranteeCall.objects.values_list(*fields, "fund"):
            self.calls.setdefault(("guarantee", pk), Call(*terms))
        for call in self.calls.values():
            self._latest_deadlines[call] = max(self.earliest_deadline(call), self.latest_deadline(call))

    def status(self, member: str) -> str:
        return self.statuses[member][-1][1]

    def calls_on(self, member: str) -> list[Call]:
        return sorted(
            (call for call in self.calls.values() if call.member == member), key=lambda c: c.issued_at
        )

    def earliest_deadline(self, call: Call) -> datetime:
        """No reading of the rules puts it sooner (CR 18.4, 30.3; FR 29)."""
        count, hour = (self._refill_days, _END_OF_DAY) if call.fund else (1, _MARGIN_DUE)
        if not call.fund and any(ended == call.issued_at for _began, ended in self.almanac.downtime):
            # The session was held back, and may be that of an earlier day.
            return call.issued_at
        day = clock.day_of(call.issued_at)
        return self.almanac.of(call.member).extended(
            clock.at(self.almanac.working_day_after(day, count), hour), call.issued_at
        )

    def latest_deadline(self, call: Call) -> datetime:
        """A deadline never moves earlier than it once stood."""
        return self._latest_deadlines.get(call, call.issued_at)


Check = Callable[[Witness], None]
When = Literal["after the timetable", "after each fact", "after the moment"]
CHECKS: list[tuple[When, str, Check]] = []


def check(name: str, when: When) -> Callable[[Check], Check]:
    """f(witness) raises a Fault of that name."""

    def register(function: Check) -> Check:
        CHECKS.append((when, name, function))
        return function

    return register
