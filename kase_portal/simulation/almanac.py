"""The simulator's own account of working days, force majeure and downtime, from the steps that were taken.

It shares no code with the product's calendar and deadlines, which it is there to judge.
"""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cache

import holidays

from kase_portal.simulation.events import Act

DAY = timedelta(days=1)
Period = tuple[datetime, datetime]


@dataclass
class Almanac:
    declared: dict[date, bool] = field(default_factory=dict)
    force_majeure: list[Period] = field(default_factory=list)
    own_force_majeure: dict[str, list[Period]] = field(default_factory=dict)
    downtime: list[Period] = field(default_factory=list)

    def learn(self, act: Act) -> None:
        if act.word == "change_calendar":
            self.declared[act.fields["day"]] = act.fields["working"]
        elif act.word == "force_majeure":
            self.force_majeure.append((act.fields["since"], act.fields["until"]))
        elif act.word == "member_force_majeure":
            periods = self.own_force_majeure.setdefault(act.fields["member"], [])
            periods.append((act.fields["since"], act.fields["until"]))
        elif act.word == "downtime":
            self.downtime.append((act.at, act.fields["until"]))

    def of(self, *members: str) -> "Almanac":
        """With these members' own force majeure as well as the market's."""
        own = [period for member in members for period in self.own_force_majeure.get(member, [])]
        return replace(self, force_majeure=self.force_majeure + own)

    def is_working(self, day: date) -> bool:
        return self.declared.get(day, _is_national_working_day(day))

    def working_day_from(self, day: date) -> date:
        while not self.is_working(day):
            day += DAY
        return day

    def working_day_after(self, day: date, count: int = 1) -> date:
        for _ in range(count):
            day = self.working_day_from(day + DAY)
        return day

    def extended(self, due: datetime, since: datetime) -> datetime:
        """`due`, put off by the force majeure that fell between `since` and it, each hour counted once."""
        for began, ended in sorted(self.force_majeure):
            if began <= due and ended > since:
                due += ended - max(began, since)
                since = ended
        return due

    def in_force_majeure(self, first: datetime, last: datetime) -> bool:
        return any(began <= first and last <= ended for began, ended in self.force_majeure)

    def is_down(self, moment: datetime) -> bool:
        return any(began <= moment < ended for began, ended in self.downtime)

    def troubled_until(self, first: datetime, last: datetime) -> datetime | None:
        """The end of the last force majeure or downtime that touches this time, whoever's it is."""
        periods = self.of(*self.own_force_majeure).force_majeure + self.downtime
        return max((ended for began, ended in periods if began <= last and ended >= first), default=None)


@cache
def _is_national_working_day(day: date) -> bool:
    return holidays.country_holidays("KZ", years=range(day.year - 1, day.year + 2)).is_working_day(day)
