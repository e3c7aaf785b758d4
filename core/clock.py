"""The exchange's one clock, in Almaty time."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.apps import apps
from django.conf import settings
from django.utils import timezone

from core.snapshot import forget, remembered

ALMATY = ZoneInfo("Asia/Almaty")

_frozen: ContextVar[datetime | None] = ContextVar("frozen_clock", default=None)


def now() -> datetime:
    moment = _frozen.get() or _wall_time() + (_demo_offset() if settings.DEMO else timedelta())
    return moment.astimezone(ALMATY)


def today() -> date:
    return now().date()


def at(day: date, hour: time = time.min) -> datetime:
    return datetime.combine(day, hour, ALMATY)


def day_of(moment: datetime) -> date:
    """The Almaty date of a moment. The database returns UTC, so `moment.date()` can be a day off."""
    return moment.astimezone(ALMATY).date()


@contextmanager
def frozen(moment: datetime) -> Iterator[None]:
    """Holds the clock at `moment` in this thread: for rehearsals, the demo's history and tests."""
    token = _frozen.set(moment)
    try:
        yield
    finally:
        _frozen.reset(token)


def is_frozen() -> bool:
    return _frozen.get() is not None


def set_demo_time(moment: datetime) -> None:
    """Makes the demo's clock run on from `moment`, in every process."""
    if not settings.DEMO:
        raise RuntimeError("Only the demo's clock can be moved")
    apps.get_model("core", "DemoClock").objects.update_or_create(
        pk=1, defaults={"offset": moment - _wall_time()}
    )
    forget()


def _wall_time() -> datetime:
    return timezone.now()  # noqa: TID251


@remembered
def _demo_offset() -> timedelta:
    return apps.get_model("core", "DemoClock").objects.values_list("offset", flat=True).first() or timedelta()
