"""Keeps child processes running, and leaves none behind."""

import json
import logging
import os
import signal
import subprocess
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import psutil

from kase_portal.runtime.system import dies_with_parent, wait_until, write_private

logger = logging.getLogger(__name__)

SECONDS_TO_FINISH = 10
LONGEST_PAUSE = 30


class Child:
    """Leads a process group of its own, so that it can be ended with all that it forked."""

    def __init__(
        self, name: str, command: list[str], environment: Mapping[str, str], folder: Path | None = None
    ) -> None:
        self.name = name
        self._command, self._environment, self._folder = command, environment, folder
        self._pause = 0.0
        self._restart_at: float | None = None
        self._launch()

    def is_running(self) -> bool:
        return self.process.poll() is None

    def revive(self) -> bool:
        """True if it was started again. One that keeps dying is tried less and less often."""
        if self.is_running():
            return False
        if self._restart_at is None:
            logger.warning("The %s ended with status %s; starting it again", self.name, self.process.poll())
            _kill_group(self.process.pid)
            was_steady = time.monotonic() - self._started_at > LONGEST_PAUSE
            self._pause = 0 if was_steady else min(LONGEST_PAUSE, self._pause * 2 or 0.5)
            self._restart_at = time.monotonic() + self._pause
        if time.monotonic() < self._restart_at:
            return False
        self._launch()
        return True

    def kill(self) -> None:
        if self._restart_at is None:
            _kill_group(self.process.pid)
        self.process.wait()

    def _launch(self) -> None:
        self.process = subprocess.Popen(
            self._command,
            env=self._environment,
            cwd=self._folder,
            stdin=subprocess.DEVNULL,
            start_new_session=True,
            preexec_fn=dies_with_parent(signal.SIGTERM),
        )
        self.born = psutil.Process(self.process.pid).create_time()
        self._started_at, self._restart_at = time.monotonic(), None


class Supervisor:
    """Notes its children in `record`, for the next one to end if this one is killed outright."""

    def __init__(self, record: Path) -> None:
        self._record = record
        self._children: list[Child] = []

    def end_leftovers(self) -> None:
        noted = json.loads(self._record.read_text()) if self._record.exists() else {}
        for child in noted.values():
            with suppress(psutil.Error):
                process = psutil.Process(child["pid"])
                # A number alone could by now be somebody else's process.
                if process.create_time() == child["born"]:
                    family = [process, *process.children(recursive=True)]
                    _kill_group(process.pid)
                    psutil.wait_procs(family, timeout=2)
        self._record.unlink(missing_ok=True)

    def add(self, child: Child) -> Child:
        self._children.append(child)
        self._note_children()
        return child

    def revive(self) -> None:
        if [child for child in self._children if child.revive()]:
            self._note_children()

    def stop(self) -> None:
        """Work that is cut short is rolled back, and taken up again after the next start."""
        try:
            _ask_to_end([child for child in self._children if child.name != "broker"])
            _ask_to_end(self._children)
        finally:
            for child in self._children:
                child.kill()
            self._record.unlink(missing_ok=True)

    def _note_children(self) -> None:
        noted = {child.name: {"pid": child.process.pid, "born": child.born} for child in self._children}
        write_private(self._record, json.dumps(noted))


def _ask_to_end(children: list[Child]) -> None:
    for child in children:
        child.process.terminate()
    wait_until(lambda: not any(child.is_running() for child in children), SECONDS_TO_FINISH)
    for child in filter(Child.is_running, children):
        child.kill()


def _kill_group(leader: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)
