import os
import warnings
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kase_portal.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

# Our commands say the same in one line.
warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")

app = Celery("kase_portal")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@signals.setup_logging.connect
def keep_our_logging(**_details: object) -> None:
    """Celery leaves logging alone when this signal has a receiver."""


@signals.beat_init.connect
def begin_at_once(sender: Any, **_details: object) -> None:
    """After a restart work may be overdue, so beat does not first wait out each task's period."""
    for entry in sender.scheduler.schedule.values():
        entry.last_run_at -= entry.schedule.run_every
