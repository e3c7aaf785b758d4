"""Takes a scenario from staff, and sees that it is played."""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Min
from django.utils.translation import gettext_lazy as _

from core import audit, clock, texts
from core.queueing import enqueue
from core.refusals import Refusal
from core.states import advance, lock_name
from kase_portal.drills.models import Drill
from kase_portal.drills.tasks import play_drill
from kase_portal.rehearsal.scenario import read_scenario

PATIENCE = timedelta(minutes=1)
MOST_ATTEMPTS = 3


@transaction.atomic
def request_drill(file_name: str, content: bytes) -> Drill:
    """A malformed file is refused here, with its line. One drill plays at a time, to spare the workers."""
    scenario = read_scenario(content)
    lock_name("drills")
    if Drill.objects.filter(state__in=Drill.UNFINISHED).exists():
        raise Refusal("drill_playing", _("Another drill is still playing. Try again when it has finished."))
    drill = Drill.objects.create(
        file_name=file_name[:200],
        title=scenario.title[:300],
        content=content,
        requested_by=audit.actor(),
        retry_at=clock.now() + PATIENCE,
    )
    audit.record("request", drill, Drill.State.QUEUED.label)
    enqueue(play_drill, drill.pk)
    return drill


def next_retry() -> datetime | None:
    return Drill.objects.aggregate(first=Min("retry_at"))["first"]


def retry_lost(due_at: datetime) -> None:
    """For a drill whose task the broker lost, or whose worker died."""
    for drill in Drill.objects.select_for_update().filter(retry_at__lte=due_at):
        if drill.attempts >= MOST_ATTEMPTS:
            advance(drill, "fail", texts.store(_("It was interrupted each time that it was played.")))
            continue
        if drill.state == Drill.State.PLAYING:
            advance(drill, "requeue")
        Drill.objects.filter(pk=drill.pk).update(retry_at=clock.now() + PATIENCE * 10)
        enqueue(play_drill, drill.pk)
