"""Plays a drill with `rehearse`, in a process of its own, which is given no way to the live services."""

import json
import logging
import subprocess
import sys
import tempfile
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import clock, texts
from core.rules.text import Text
from core.states import advance, lock
from kase_portal.cli import LIVE_SERVICES
from kase_portal.drills.models import Drill
from kase_portal.management.commands.rehearse import FAILED, MALFORMED
from kase_portal.runtime.roles import child_environment

logger = logging.getLogger(__name__)

TIME_LIMIT = timedelta(minutes=5)
FILE_NAME = "scenario.yaml"


def play(drill_id: int) -> None:
    with transaction.atomic():
        drill = lock(Drill(pk=drill_id))
        if drill.state != Drill.State.QUEUED:
            return
        drill = advance(drill, "start", clock.now() + 2 * TIME_LIMIT)
    transition, result = _rehearse(bytes(drill.content))
    with transaction.atomic():
        if lock(drill).state in Drill.UNFINISHED:
            advance(drill, transition, result)


def _rehearse(content: bytes) -> tuple[str, Any]:
    """The drill's next transition, and its argument."""
    hidden = (*LIVE_SERVICES, "KASE_DEMO", "DJANGO_SETTINGS_MODULE")
    environment = {name: value for name, value in child_environment().items() if name not in hidden}
    with tempfile.TemporaryDirectory(prefix="kase-drill-") as folder:
        Path(folder, FILE_NAME).write_bytes(content)
        with subprocess.Popen(
            [sys.executable, "-m", "kase_portal", "rehearse", "--json", FILE_NAME],
            cwd=folder,
            env={**environment, "PYTHONIOENCODING": "utf-8"},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            try:
                output, errors = process.communicate(timeout=TIME_LIMIT.total_seconds())
            except subprocess.TimeoutExpired:
                # Not killed: it must stop the database that it started.
                process.terminate()
                process.communicate()
                message = _("It was stopped after %(seconds)s seconds. Play a shorter scenario.")
                return "fail", texts.store(Text(message, seconds=int(TIME_LIMIT.total_seconds())))
    if process.returncode in (0, FAILED) and output.startswith("["):
        return "differ" if process.returncode else "hold", json.loads(output)
    if process.returncode == MALFORMED:
        return "fail", errors.rpartition(f"{FILE_NAME}: ")[2].strip()
    logger.error("A drill's process ended with status %s: %s", process.returncode, errors)
    return "fail", texts.store(_("The rehearsal stopped unexpectedly. The worker's log says why."))
