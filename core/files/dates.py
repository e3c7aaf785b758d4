"""Reads dates and times as people and spreadsheets write them. A time with no offset is Almaty time."""

import re
from datetime import date, datetime, time, timedelta

from django.utils.translation import gettext_lazy as _

from core.clock import ALMATY
from core.files.faults import excerpt
from core.refusals import Refusal

YEARS = range(1990, 2200)
_EXCEL_EPOCH = date(1899, 12, 30)
_MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "янв фев мар апр мая июн июл авг сен окт ноя дек",
        "қаң ақп нау сәу мам мау шіл там қыр қаз қар жел",
    )
    for number, name in enumerate(names.split(), 1)
} | {"май": 5}

_ISO_MOMENT = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?")
_SERIAL = re.compile(r"(\d{5}|0)(?:[.,](\d+))?")
_TIME = re.compile(
    r"(?:^|,? |(?<=\d)T)(?P<hour>\d\d?):(?P<rest>\d\d(?::\d\d(?:[.,]\d+)?)?) ?(?P<half>[AP]M)?"
    r" ?(?:(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?)$",
    re.IGNORECASE,
)
_YEAR_WORD = re.compile(r" ?(?:г\.?|года|ж\.?|жыл)$", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})[-./](\d\d?)[-./](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-./])(\d\d?)\2(\d{4}|\d\d)")
_NAMED = (
    re.compile(r"(?P<day>\d\d?)[ -](?P<month>[^\W\d]{3,})\.?,?[ -](?P<year>\d{4}|\d\d)"),
    re.compile(r"(?P<month>[^\W\d]{3,})\.? (?P<day>\d\d?),? (?P<year>\d{4})"),
    re.compile(r"(?P<year>\d{4}) ?(?:ж\.|жылғы) (?P<day>\d\d?) (?P<month>[^\W\d]{3,})"),
)


def read_day(cell: str, order: str = "") -> date:
    day, hour = _read(cell, order)
    if day is None:
        raise _not_a_date(cell)
    return day if hour is None else _in_almaty(datetime.combine(day, hour)).date()


def read_moment(cell: str, order: str = "", day_cell: str = "") -> datetime:
    """`day_cell` is from a separate column of dates, for a cell that holds only the time of day."""
    day, hour = _read(cell, order)
    if day is None and day_cell:
        day = read_day(day_cell, order)
    if day is None or hour is None:
        message = _("“%(value)s” needs both a date and a time, such as 2025-04-07 10:02:11.")
        raise Refusal("bad_date", message, value=excerpt(cell))
    return _in_almaty(datetime.combine(day, hour))


def read_plain_moment(cell: str) -> datetime | None:
    """A short cut for the form in which machines write a million different times."""
    if _ISO_MOMENT.fullmatch(cell) and cell.startswith("20"):
        try:
            return _in_almaty(datetime.fromisoformat(cell))
        except ValueError:
            return None
    return None


def _in_almaty(moment: datetime) -> datetime:
    return moment.astimezone(ALMATY) if moment.tzinfo else moment.replace(tzinfo=ALMATY)


def _read(cell: str, order: str) -> tuple[date | None, time | None]:
    day: date | None
    hour: time | None
    try:
        if _ISO_MOMENT.fullmatch(cell):
            moment = datetime.fromisoformat(cell)
            day, hour = moment.date(), moment.timetz()
        elif serial := _SERIAL.fullmatch(cell):
            day, hour = _from_serial(int(serial[1]), serial[2])
        else:
            clock = _TIME.search(cell)
            written = cell[: clock.start()] if clock else cell
            day, hour = _day(written, order) if written else None, _hour(clock) if clock else None
    except ValueError:
        raise _not_a_date(cell) from None
    if day and day.year not in YEARS:
        raise _not_a_date(cell)
    return day, hour


def _from_serial(days: int, fraction: str | None) -> tuple[date | None, time | None]:
    seconds = min(round(float(f"0.{fraction or 0}") * 86_400), 86_399)
    hour = time(seconds // 3600, seconds // 60 % 60, seconds % 60) if fraction else None
    return _EXCEL_EPOCH + timedelta(days) if days else None, hour


def _hour(clock: re.Match[str]) -> time:
    hour = int(clock["hour"])
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"].upper() == "PM" else 0)
    offset = "Z" if clock["utc"] else ""
    if clock["sign"]:
        offset = f"{clock['sign']}{int(clock['hours']):02d}:{clock['minutes'] or '00'}"
    return time.fromisoformat(f"{hour:02d}:{clock['rest']}{offset}")


def _day(written: str, order: str) -> date:
    text = _YEAR_WORD.sub("", written)
    if found := _YEAR_FIRST.fullmatch(text):
        return date(*map(int, filter(None, found.groups())))
    if found := _YEAR_LAST.fullmatch(text):
        first, second = int(found[1]), int(found[3])
        # With points, the day always comes first.
        if not order and found[2] != "." and first != second and max(first, second) <= 12:
            message = _(
                "In “%(value)s” either the day or the month may come first. "
                "Write dates as 31.01.2025 or 2025-01-31, or state the file's date order."
            )
            raise Refusal("ambiguous_date", message, value=excerpt(written))
        month_first = found[2] != "." and (order == "mdy" or (not order and second > 12))
        return date(_year(found[4]), *((first, second) if month_first else (second, first)))
    for shape in _NAMED:
        if found := shape.fullmatch(text):
            return date(_year(found["year"]), _MONTHS.get(found["month"][:3].lower(), 0), int(found["day"]))
    raise ValueError(written)


def _year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


def _not_a_date(cell: str) -> Refusal:
    message = _("“%(value)s” is not a date or time. Write it as 2025-04-07 10:02:11 or 07.04.2025 10:02:11.")
    return Refusal("bad_date", message, value=excerpt(cell))
