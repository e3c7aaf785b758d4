from celery import shared_task

from members.evidence import chain


@shared_task
def extend_chain() -> None:
    chain.extend()
