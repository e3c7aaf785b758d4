"""A small, thinly margined market, and the moments at which things happen in it."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from random import Random
from typing import Any

from core import clock
from kase_portal.simulation.almanac import Almanac

MEMBERS = ("ALFA", "BETA", "YOTA", "ZETA")
SECURITIES = ("BOND", "NOTE")
_SERIES = {"F": "USDKZT", "X": "INDEX"}
REPO_KEYS = ("securities", "repo_instruments", "depository_accounts")

# On each side of every hour of the timetable, and exactly at two deadlines.
HOURS = ("08:30", "09:30", "10:00", "11:00", "12:15", "14:00", "16:00", "17:30")
_HOURS_OF_A_DAY_OFF = ("09:30", "11:00", "16:00")
# Plain weeks, the ends of months, Nauryz, the May holidays, and New Year with its working Sunday.
_STARTS = (date(2025, 4, 7), date(2025, 3, 13), date(2025, 4, 24), date(2024, 12, 25), date(2025, 9, 22))


@dataclass(frozen=True)
class Market:
    """`set_up` is the head of a scenario file."""

    set_up: dict[str, Any]
    moments: list[datetime]


def random_market(random: Random, days: int) -> Market:
    start = Almanac().working_day_from(random.choice(_STARTS) + timedelta(days=random.randrange(5)))
    series = dict(list(_SERIES.items())[: random.choice((1, 1, 2))])
    execution = Almanac().working_day_from(start + timedelta(days=days + 30))
    set_up = {
        "start": start,
        "reserve_fund": random.choice((0, 4_000_000, 40_000_000)),
        # Short terms bring guarantee calls and overdue invoices within a short run.
        "settings": [
            {"key": f"default.{name}_days", "value": random.choice((1, 1, 2, 3))}
            for name in ("restore", "refill", "penalty")
        ],
        "contract_types": {
            kind: {"tick": "0.01", "tick_value": 10, "guarantee": 1_000_000, "maintenance_pct": 75}
            for kind in series.values()
        },
        "series": {
            code: {"type": kind, "execution_date": execution, "price": 500, "price_limit": 10}
            for code, kind in series.items()
        },
        "members": {
            code: {"margin": random.choice((2, 3, 5) if place else (30,)) * 1_000_000, "clients": ["C1"]}
            for place, code in enumerate(MEMBERS)
        },
        "securities": {code: {"price": 1000} for code in SECURITIES},
        "repo_instruments": {
            f"R{term}": {"term": term, "securities": list(SECURITIES), "haircut_pct": 5} for term in (1, 3)
        },
        "depository_accounts": {code: {"controlled": random.random() < 0.25} for code in MEMBERS},
    }
    return Market(set_up, _moments(start, days))


def _moments(start: date, days: int) -> list[datetime]:
    return [
        clock.at(day, time.fromisoformat(hour))
        for day in (start + timedelta(days=count) for count in range(days))
        for hour in (HOURS if Almanac().is_working(day) else _HOURS_OF_A_DAY_OFF)
    ]
