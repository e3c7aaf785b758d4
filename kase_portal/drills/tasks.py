from celery import shared_task

from kase_portal.drills.playing import play


@shared_task
def play_drill(drill_id: int) -> None:
    play(drill_id)
