from celery import shared_task

from core import timetable


@shared_task
def run_timetable() -> None:
    timetable.run_due()
