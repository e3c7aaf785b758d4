"""Takes a file in, and lets people confirm or discard it. `running` does the reading."""

import zlib
from dataclasses import asdict
from datetime import datetime
from hashlib import sha256
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import audit
from core.files import limits
from core.files.faults import printable
from core.files.source import Options, Source
from core.loads import running
from core.loads.kinds import find_kind
from core.loads.models import Load, Part
from core.loads.tasks import queue_load
from core.queueing import enqueue
from core.refusals import Refusal
from core.roles import WORKING_STAFF, require_role
from core.states import advance, lock
from core.tasks import run_timetable

_PART_BYTES = 4 * limits.MEGABYTE
_MOST_UNFINISHED_OF_A_MEMBERS_USER = 10


@transaction.atomic
def submit(kind: str, file: "File[bytes]", sender: Any, options: Options, *, preview: bool) -> Load:
    """Keeps the file for a worker, which makes its preview or loads it outright."""
    found = find_kind(kind)
    require_role(sender, *found.roles)
    limits.check_size(file.size, for_members=found.for_members)
    if found.for_members:
        _require_room(sender)
    digest = sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    state = Load.State.CHECKING if preview else Load.State.LOADING
    load = _receive(kind, file.name or "", file.size, digest.hexdigest(), options, sender=sender, state=state)
    for chunk in file.chunks(_PART_BYTES):
        Part.objects.create(load=load, data=zlib.compress(chunk, 1))
    queue_load(load)
    return load


def load_now(kind: str, source: Source, sender: Any = None) -> Load:
    """Loads in this process, and returns the finished Load. No worker takes over if this one is stopped."""
    find_kind(kind)
    limits.check_size(len(source.data))
    particulars = (source.name, len(source.data), sha256(source.data).hexdigest(), source.options)
    with transaction.atomic():
        load = _receive(kind, *particulars, sender=sender, state=Load.State.LOADING)
    running.run(load.pk, source)
    return Load.objects.get(pk=load.pk)


@transaction.atomic
def confirm(load: Load, user: Any) -> Load:
    """The file is read and checked again, as the books may have changed since its preview."""
    require_role(user, *find_kind(load.kind).roles)
    load = advance(load, "confirm")
    queue_load(load)
    return load


@transaction.atomic
def discard(load: Load, user: Any) -> Load:
    """A load that is under way stops, and is undone."""
    require_role(user, *discarding_roles(load))
    enqueue(run_timetable)
    return advance(load, "discard", _("The file was discarded. Nothing was loaded."))


def discarding_roles(load: Load) -> list[str]:
    """Staff can't send or confirm a member's file, but they can stop one."""
    return [*find_kind(load.kind).roles, *(WORKING_STAFF if load.is_from_member else ())]


def lapse_previews(due_at: datetime) -> None:
    for load in Load.objects.select_for_update().filter(state=Load.State.PREVIEWED, confirm_by__lte=due_at):
        reason = _("Nobody confirmed the file in time. Nothing was loaded.")
        running.alert_staff(advance(load, "discard", reason, note=reason))


def _require_room(sender: Any) -> None:
    """Members share one worker, so none may fill its queue."""
    unfinished = Load.objects.filter(sender=lock(sender), state__in=Load.UNFINISHED)
    if unfinished.count() >= _MOST_UNFINISHED_OF_A_MEMBERS_USER:
        message = _("You have %(count)s files that are not yet loaded. Wait for them, or discard one.")
        raise Refusal("too_many_files", message, count=_MOST_UNFINISHED_OF_A_MEMBERS_USER)


def _receive(kind: str, name: str, size: int, digest: str, options: Options, **fields: Any) -> Load:
    name = printable(name)[-200:] or kind
    load = Load.objects.create(
        kind=kind, name=name, size=size, sha256=digest, options=asdict(options), **fields
    )
    audit.record("receive", load, _("Received"), sha256=digest)
    return load
