"""What the trading system takes from us before it opens (CR 16).

Four tables with fixed English column names. Asked for during the day, they hold the figures as they stand.
"""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from clearing.limits.order_check import MAY_ORDER
from clearing.limits.rooms import Room, trading_rooms
from clearing.market import days
from clearing.market.live import SeriesDay, margin_model, market_on
from clearing.models import ClearedType
from clearing.rules.contract import plain
from core import clock
from core.files import export
from core.refusals import Refusal
from core.states import at_one_moment
from members.models import Suspension

Row = dict[str, Any]

COLUMNS = {
    "series": [
        "series",
        "contract_type",
        "execution_date",
        "tick",
        "tick_value",
        "settlement_price",
        "price_limit",
        "lower_limit",
        "upper_limit",
        "margin_rate",
        "limit_rule",
    ],
    "spreads": ["first", "second", "rate"],
    "members": [
        "member",
        "status",
        "may_order",
        "contract_types",
        "margin",
        "debt",
        "reserved",
        "initial_margin",
        "room",
    ],
    "positions": ["member", "series", "position"],
}
FILE_NAMES = ["all.xlsx", *(f"{table}.csv" for table in COLUMNS)]


@dataclass(frozen=True)
class Parameters:
    """`last_session` tells the reader whether the day before has been cleared."""

    day: date
    as_of: datetime
    last_session: date | None
    opens_at: datetime
    closes_at: datetime
    series: list[Row]
    spreads: list[Row]
    members: list[Row]
    positions: list[Row]


@at_one_moment()
def trading_parameters() -> Parameters:
    day = days.trading_day()
    market, rooms = market_on(day), trading_rooms(day)
    suspended = set(Suspension.in_force(day).values_list("member_id", flat=True))
    cleared = list(ClearedType.objects.values_list("member_id", "contract_type__code"))
    return Parameters(
        day=day,
        as_of=clock.now(),
        last_session=days.last_cleared_day(),
        opens_at=days.opens_at(day),
        closes_at=days.closes_at(day),
        series=[_series_row(item, day) for item in market.values()],
        spreads=[vars(spread) for spread in margin_model(day, market).spreads],
        members=[_member_row(room, suspended, cleared) for room in rooms],
        positions=[
            {"member": room.member.code, "series": series, "position": position}
            for room in rooms
            for series, position in room.positions.items()
        ],
    )


def parameters_file(name: str) -> HttpResponse:
    """`all.xlsx` has a sheet for each table; `series.csv` and its like hold one."""
    if name not in FILE_NAMES:
        raise Refusal("unknown_file", _("The parameters come as: %(names)s."), names=", ".join(FILE_NAMES))
    found = trading_parameters()
    sheets = {
        table: export.Sheet(
            table,
            ["day", *columns],
            [[found.day, *(_cell(row[column]) for column in columns)] for row in getattr(found, table)],
        )
        for table, columns in COLUMNS.items()
    }
    filename = f"parameters-{found.day}-{name}"
    if sheet := sheets.get(name.removesuffix(".csv")):
        return export.download(export.csv_bytes(sheet.headers, sheet.rows), filename, export.CSV)
    return export.download(export.workbook_bytes(sheets.values()), filename, export.XLSX)


def _cell(value: Any) -> Any:
    """The same in every language."""
    if isinstance(value, bool):
        return int(value)
    return " ".join(value) if isinstance(value, list) else value


def _series_row(item: SeriesDay, day: date) -> Row:
    series = item.series
    return {
        "series": series.code,
        "contract_type": series.contract_type.code,
        "execution_date": series.execution_date,
        "tick": plain(series.contract.tick),
        "tick_value": series.contract.tick_value,
        "settlement_price": item.price,
        "price_limit": item.morning.limit,
        "lower_limit": item.lower,
        "upper_limit": item.upper,
        "margin_rate": item.margin_rate,
        "limit_rule": series.contract_type.terms_on(day).limit_rule,
    }


def _member_row(room: Room, suspended: set[int], cleared: list[tuple[int, str]]) -> Row:
    member = room.member
    return {
        "member": member.code,
        "status": member.status,
        "may_order": member.status in MAY_ORDER and member.pk not in suspended,
        "contract_types": sorted(code for member_id, code in cleared if member_id == member.pk),
        "margin": room.funds.margin,
        "debt": room.funds.debt,
        "reserved": room.funds.reserved,
        "initial_margin": room.initial_margin,
        "room": room.amount,
    }
