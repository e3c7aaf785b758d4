from celery import shared_task

from core.loads import running
from core.loads.models import Load
from core.queueing import enqueue


@shared_task
def run_load(load_id: int) -> None:
    running.run(load_id)


@shared_task
def run_member_load(load_id: int) -> None:
    """Has a queue and a process of its own, so that members' files never hold up the exchange's."""
    running.run(load_id)


@shared_task
def pick_up_strays() -> None:
    for load in Load.objects.filter(pk__in=running.strays()).order_by("pk"):
        queue_load(load)


def queue_load(load: Load) -> None:
    enqueue(run_member_load if load.is_from_member else run_load, load.pk)
