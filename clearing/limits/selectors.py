"""A day's shifts, halts and countdowns."""

from datetime import date, datetime

from django.db.models import Max, QuerySet

from clearing.hooks import FormerBounds, Shifted
from clearing.limits.models import Review, Shift
from core import clock
from core.compiled import compiled
from core.reading import shared


def all_shifts() -> QuerySet[Shift]:
    """Newest first."""
    return Shift.objects.select_related("series__contract_type").order_by("-at", "-pk")


def shifts_on(day: date) -> QuerySet[Shift]:
    """Oldest first."""
    return all_shifts().filter(day=day).reverse()


listed_shifts = shared(compiled(shifts_on))


def shifted_limits(day: date) -> dict[str, Shifted]:
    return {
        shift.series.code: Shifted(shift.bounds.lower, shift.bounds.upper, shift.raised_rate)
        for shift in listed_shifts(day)
    }


def former_bounds(day: date) -> dict[str, list[FormerBounds]]:
    found: dict[str, list[FormerBounds]] = {}
    for shift in listed_shifts(day):
        former = FormerBounds(shift.lower_before, shift.upper_before, shift.at)
        found.setdefault(shift.series.code, []).append(former)
    return found


def halted_until() -> datetime | None:
    """The end of the halt that a shift has caused, while it lasts (CR 8.4)."""
    lasting = Shift.objects.filter(day=clock.today(), halt_until__gte=clock.now())
    return lasting.aggregate(end=Max("halt_until"))["end"]


def countdowns(day: date) -> QuerySet[Review]:
    return Review.objects.filter(day=day, series__isnull=False).select_related("series").order_by("due_at")
