"""One timetable. Beat only asks "what is due?"; the answer is in the database.

Apps declare work in `jobs.py` with `@daily` and `@whenever`.
"""

from core.timetable.jobs import JOBS, Job, Occurrence, Wait, daily, run_in_order, whenever
from core.timetable.runner import is_attended, pending, run_due, simulate_until, start

__all__ = [
    "JOBS",
    "Job",
    "Occurrence",
    "Wait",
    "daily",
    "is_attended",
    "pending",
    "run_due",
    "run_in_order",
    "simulate_until",
    "start",
    "whenever",
]
