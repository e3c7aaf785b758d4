"""The one folder that holds an installation's data."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kase_portal.runtime.system import CannotStart, is_locked, locked, try_lock, wait_until, write_private

_CHECKOUT = Path(__file__).resolve().parents[2]


def default_path() -> Path:
    if (_CHECKOUT / "manage.py").exists():
        return _CHECKOUT / "data"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "kase-portal"


class DataFolder:
    """The demo has a folder of its own inside the chosen one, with its own server and key."""

    def __init__(self, chosen: Path, *, demo: bool) -> None:
        self.demo = demo
        self.path = chosen.expanduser().resolve() / ("demo" if demo else "")
        self.database_name = "kase_demo" if demo else "kase_portal"
        self.postgres = self.path / "postgres"
        self.broker = self.path / "broker"
        self.children = self.path / "children.json"
        self.key_file = self.path / "secret-key"
        self.demo_built = self.path / "demo-built"
        self._address = self.path / "address"
        self._start_lock = self.path / "start.lock"

    @classmethod
    def selected(cls) -> "DataFolder":
        chosen = Path(os.environ.get("KASE_DATA_DIR") or default_path())
        return cls(chosen, demo=os.environ.get("KASE_DEMO") == "1")

    def create(self) -> None:
        kind, marker = "demo" if self.demo else "live", self.path / "kind"
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not marker.exists():
                write_private(marker, kind)
            found = marker.read_text()
        except OSError as error:
            raise CannotStart(f"Cannot use {self.path} as the data folder: {error.strerror}.") from error
        if found != kind:
            raise CannotStart(f"{self.path} holds {found} data, so it cannot be used for {kind} data.")

    def secret_key(self) -> str:
        file = self.key_file
        with locked(self.path / "kind"):
            if not file.exists():
                write_private(file, secrets.token_urlsafe(50))
        return file.read_text().strip()

    def is_started(self) -> bool:
        return is_locked(self._start_lock)

    def address(self) -> str:
        """Where the portal was last started."""
        return self._address.read_text() if self._address.exists() else ""

    def note_address(self, address: str) -> None:
        write_private(self._address, address)

    @contextmanager
    def started(self) -> Iterator[None]:
        with self._start_lock.open("a") as lock:
            # Another command's `is_started` holds the lock for an instant.
            if not wait_until(lambda: try_lock(lock), 0.3):
                raise CannotStart(
                    f"kase-portal is already running on {self.path}, at {self.address()}. "
                    "Stop it first, or choose another folder with --data."
                )
            yield
