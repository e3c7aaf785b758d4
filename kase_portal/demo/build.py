"""Plays the demo's history, and leaves the clock where the visitor arrives."""

from datetime import date, datetime

from django.db import transaction

from core import calendar, clock, queueing, timetable
from core.snapshot import snapshot
from kase_portal.demo import parts, script  # noqa: F401  (the parts write the script)


def put_routines_on_the_timetable() -> None:
    for name, label, hour, work in script.ROUTINES:
        if name not in timetable.JOBS:
            timetable.daily(name, label, at=hour, lane="demo", order=10)(work)


def build(today: date) -> datetime:
    """Returns the moment at which the history ends: on the last working day up to `today`."""
    last = calendar.previous_working_day(today + calendar.DAY)
    demo = script.Demo(
        list(calendar.working_days(calendar.add_working_days(last, 1 - script.HISTORY_DAYS), last))
    )
    now, end = clock.at(demo.days[0]), clock.at(last, script.VISITOR_ARRIVES)
    events: list[tuple[datetime, script.Scene]] = [
        *((now, work) for _order, work in sorted(script.OPENINGS, key=lambda item: item[0])),
        *((clock.at(demo.days[day], hour), work) for day, hour, work in script.SCENES),
        (end, lambda demo: None),
    ]
    put_routines_on_the_timetable()
    with queueing.suspended():
        for moment, work in sorted(events, key=lambda event: event[0]):
            if moment > end:
                raise ValueError(f"{work.__name__} comes after the visitor arrives")
            if moment > now:
                with clock.frozen(now):
                    timetable.simulate_until(moment)
            now = moment
            with clock.frozen(now), transaction.atomic(), snapshot():
                work(demo)
    return end
