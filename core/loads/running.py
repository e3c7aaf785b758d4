"""Previews or loads a file, once, however often it is asked and wherever it dies."""

import io
import logging
import zlib
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from itertools import islice

from celery.exceptions import SoftTimeLimitExceeded
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F
from django.utils.translation import gettext_lazy as _

from core import alerts, audit, clock
from core.files.export import csv_cells
from core.files.faults import printable
from core.files.source import Options, Source
from core.files.work import UPLOADS, Work
from core.loads import hooks
from core.loads.kinds import Tally, find_kind
from core.loads.models import Load
from core.loads.progress import Progress
from core.loads.rule_settings import PREVIEW_MINUTES
from core.queueing import enqueue
from core.refusals import Refusal
from core.rules.text import Text, Words
from core.snapshot import snapshot
from core.states import advance, lock_name
from core.tasks import run_timetable

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 5
PREVIEW_ROWS = 20
STRAY_AFTER = timedelta(seconds=20)


def run(load_id: int, source: Source | None = None) -> None:
    """Does nothing if the load is over, or another process has it. `source` is a file that was not kept."""
    with transaction.atomic():
        if _claim(load_id) is None:
            return
        # Committed ahead of the work, so that a file that kills its worker is not tried for ever.
        Load.objects.filter(pk=load_id).update(attempts=F("attempts") + 1)
    with transaction.atomic():
        if (load := _claim(load_id)) is not None:
            with snapshot(), audit.acting_as(load.sender.get_username() if load.sender else ""):
                _attempt(load, source)
            # A session may be waiting for it.
            enqueue(run_timetable)


@transaction.atomic
def strays() -> list[int]:
    """Loads that should be running and are not: their task was lost, or their process died."""
    waiting = Load.objects.filter(state__in=Load.RUNNING, changed_at__lte=clock.now() - STRAY_AFTER)
    return [pk for pk in waiting.order_by("pk").values_list("pk", flat=True) if _claim(pk)]


def alert_staff(load: Load) -> None:
    message = _("%(kind)s, “%(name)s”: %(reason)s")
    text = Text(message, kind=load.kind_label, name=load.name, reason=load.reason)
    alerts.raise_alert(f"load:{load.pk}", text, load.get_absolute_url())


def _claim(load_id: int) -> Load | None:
    """The lock dies with its process. The row is left unlocked, for progress and for discarding."""
    if not lock_name(f"load:{load_id}", wait=False):
        return None
    return Load.objects.filter(pk=load_id, state__in=Load.RUNNING).first()


def _attempt(load: Load, source: Source | None) -> None:
    source = source or _kept_file(load)
    if source is None or load.attempts > MOST_ATTEMPTS:
        _end(load, "fail", _("Loading was interrupted, and nothing was loaded. Send the file again."))
        return
    try:
        with transaction.atomic(), closing(Progress(load.pk, source.progress)) as progress:
            work = _preview if load.state == Load.State.CHECKING else _load
            meter = Work(source.work.allowance, progress.stop_if_discarded)
            with hooks.running(load):
                work(load, replace(source, progress=progress, work=meter, unread_sheets=[]))
    except Refusal as refusal:
        _end(load, "refuse", refusal)
    except (OperationalError, InterfaceError):
        raise  # The database's trouble, not the file's: it is picked up as a stray.
    except SoftTimeLimitExceeded:
        _end(load, "fail", _("The load took too long, and nothing was loaded. Split the file into several."))
    except Exception:
        logger.exception("Load %s failed", load.pk)
        _end(load, "fail", _("An error in the portal stopped the load. Nothing was loaded."))


def _kept_file(load: Load) -> Source | None:
    """None if it was never kept, or has just been discarded."""
    whole = io.BytesIO()
    for pk in load.parts.order_by("pk").values_list("pk", flat=True):
        for part in load.parts.filter(pk=pk):
            whole.write(zlib.decompress(part.data))
    if whole.tell() != load.size:
        return None
    return Source(whole.getvalue(), load.name, Options(**load.options), work=Work(UPLOADS))


def _apply(load: Load, source: Source) -> Tally:
    kind = find_kind(load.kind)
    tally = kind.apply(kind.read(source), load.sender)
    if source.unread_sheets:
        tally.facts = [*tally.facts, (_("Sheets that were not read"), ", ".join(source.unread_sheets))]
    return tally


def _load(load: Load, source: Source) -> None:
    advance(load, "finish", _apply(load, source))


def _preview(load: Load, source: Source) -> None:
    kind = find_kind(load.kind)
    with transaction.atomic(), snapshot():
        tally = _apply(load, source)
        transaction.set_rollback(True)
    first_rows = [
        [printable(cell) for cell in csv_cells(row)] for row in islice(kind.listing(source), PREVIEW_ROWS + 1)
    ]
    confirm_by = clock.now() + timedelta(minutes=PREVIEW_MINUTES.on(clock.today()))
    advance(load, "show_preview", tally, first_rows, confirm_by)


def _end(load: Load, transition: str, cause: Words | Refusal) -> None:
    """Unless it has been discarded meanwhile."""
    if Load.objects.select_for_update(no_key=True).filter(pk=load.pk, state=load.state).first():
        ended = advance(load, transition, cause)
        if transition == "fail":
            alert_staff(ended)
