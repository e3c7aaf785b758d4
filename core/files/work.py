"""Meters the work of reading one file, so that whatever it holds, it is soon read or refused."""

import resource
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic, thread_time

from django.utils.translation import gettext_lazy as _

from core.files import limits

_LOOK_EVERY_SECONDS = 0.05
_PEAK_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Allowance:
    """`seconds` are of processor time, so a busy machine refuses nothing that an idle one reads."""

    seconds: float
    string_bytes: int
    for_members: bool = False
    long_workbooks: bool = False


MEMBERS = Allowance(4, 16 * limits.MEGABYTE, for_members=True)
UPLOADS = Allowance(12, 256 * limits.MEGABYTE)
COMMANDS = Allowance(12, 256 * limits.MEGABYTE, long_workbooks=True)


class Stopped(limits.TooLarge):
    """Reading must end here. It is no fault of a row, so no reader may go on after it."""


class _Interrupted(BaseException):
    """Passes any `except` of the reader that it interrupts."""


def _carry_on() -> None:
    """Nobody can call this reading off."""


def _peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _PEAK_UNIT


class Work:
    """Readers call `check` as they go. `still_wanted` is asked as often, and may raise `Stopped`."""

    def __init__(self, allowance: Allowance = COMMANDS, still_wanted: Callable[[], None] = _carry_on) -> None:
        self.allowance, self.still_wanted = allowance, still_wanted
        self._spent = self._earned = self._next_look = 0.0
        self._counted_to: float | None = None
        self._peak_before = _peak_bytes()

    def resume(self) -> None:
        """The time since the last check went on something other than reading."""
        self._counted_to = thread_time()

    def check(self) -> None:
        if monotonic() >= self._next_look:
            self.check_now()

    def check_now(self) -> None:
        self._next_look = monotonic() + _LOOK_EVERY_SECONDS
        self._require_time_and_memory()
        self.still_wanted()

    def earn(self, sound_rows: int, file_bytes: int, *, in_workbook: bool) -> None:
        """A day of a million trades needs more time. A small file that unpacks to as many earns none."""
        if not self.allowance.for_members and (self.allowance.long_workbooks or not in_workbook):
            self._earned = min(
                sound_rows * limits.SECONDS_A_ROW, file_bytes / limits.MEGABYTE * limits.SECONDS_A_MEGABYTE
            )

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Interrupts even a reader that never calls `check`. Only a main thread gets signals."""
        self.resume()
        if threading.current_thread() is not threading.main_thread():
            yield
            return

        def look(*_details: object) -> None:
            try:
                self._require_time_and_memory()
            except Stopped as stopped:
                raise _Interrupted(stopped) from None

        earlier = signal.signal(signal.SIGVTALRM, look)
        try:
            try:
                signal.setitimer(signal.ITIMER_VIRTUAL, _LOOK_EVERY_SECONDS, _LOOK_EVERY_SECONDS)
                yield
            finally:
                signal.setitimer(signal.ITIMER_VIRTUAL, 0)
                signal.signal(signal.SIGVTALRM, earlier)
        except _Interrupted as interruption:
            raise interruption.args[0] from None

    def _require_time_and_memory(self) -> None:
        now = thread_time()
        since, self._counted_to = self._counted_to, now
        self._spent += 0 if since is None else max(now - since, 0)
        if self._spent > self.allowance.seconds + self._earned:
            message = _(
                "The file takes more than %(limit)s seconds to read. "
                "Split it into several, and save a workbook's table as CSV."
            )
            raise Stopped("too_much_work", message, limit=round(self.allowance.seconds + self._earned))
        # The peak is the whole process's, so only a rise can be put down to this file.
        if _peak_bytes() > max(limits.MEMORY_BYTES, self._peak_before + limits.MEMORY_BYTES // 4):
            message = _("The file takes too much memory to read. Split it into several.")
            raise Stopped("too_much_work", message)
