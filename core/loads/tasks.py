from celery import shared_task

from core.loads import running
from core.queueing import enqueue


@shared_task
def run_load(load_id: int) -> None:
    running.run(load_id)


@shared_task
def pick_up_strays() -> None:
    for load_id in running.strays():
        enqueue(run_load, load_id)
