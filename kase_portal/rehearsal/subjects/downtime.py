"""The exchange's own downtime."""

from datetime import datetime

from kase_portal.rehearsal.vocabulary import Stage, action


@action("downtime")
def stop_timetable(stage: Stage, *, until: datetime) -> None:
    stage.down_until = max(until, stage.down_until or until)
