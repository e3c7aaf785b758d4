"""Tells staff when timetabled work is late.

The web processes keep this watch, because the usual cause is that beat or the workers are dead.
"""

import logging
import threading
import time
from datetime import timedelta

from django.db import Error, connection
from django.utils.translation import gettext_lazy as _

from core import alerts, clock, timetable
from core.rule_settings import LATE_AFTER_MINUTES
from core.rules.text import Text
from core.snapshot import snapshot
from core.timetable import Occurrence
from members import mail

logger = logging.getLogger(__name__)

ALERT = "timetable-late"
# Longer than beat's period, so that living workers have their turn between two looks.
SECONDS_BETWEEN_LOOKS = 20


def late(pending: list[Occurrence]) -> list[Occurrence]:
    limit = clock.now() - timedelta(minutes=LATE_AFTER_MINUTES.on(clock.today()))
    return [item for item in pending if item.due_at < limit]


class Watch:
    def __init__(self) -> None:
        self._seen: list[Occurrence] = []

    def look(self) -> None:
        """Work must be late at two looks running: catching up after a start is no cause for alarm."""
        with snapshot():
            before, self._seen = self._seen, late(timetable.pending())
            if not self._seen:
                alerts.clear_alert(ALERT)
            elif stuck := [item for item in self._seen if item in before]:
                self._tell_staff(stuck)

    @staticmethod
    def _tell_staff(stuck: list[Occurrence]) -> None:
        words = _(
            "Timetabled work is late: %(job)s was due at %(due)s. Jobs that are late: %(count)s. "
            "Unless another alert says why, check that the worker, beat and the broker are running."
        )
        alert = alerts.raise_alert(
            ALERT, Text(words, job=stuck[0].job.label, due=stuck[0].due_at, count=len(stuck))
        )
        if alert.emailed_at is None:
            mail.send_pending()


def keep_watch() -> None:
    threading.Thread(target=_look_for_ever, name="lateness", daemon=True).start()


def _look_for_ever() -> None:
    watch = Watch()
    while True:
        try:
            watch.look()
        except Error as error:
            logger.warning("Could not look for late work: %s", error)
        except Exception:
            logger.exception("Could not look for late work")
        connection.close()
        time.sleep(SECONDS_BETWEEN_LOOKS)
