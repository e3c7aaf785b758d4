"""Drives tools/fix_service, the counterparty in the FIX tests and benchmark. It listens on loopback alone."""

import json
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from importlib.util import find_spec
from pathlib import Path
from threading import Thread

from core import clock

_HOME = Path(__file__).resolve().parents[1] / "tools/fix_service"
_SETTINGS = """
[DEFAULT]
ConnectionType=initiator
ReconnectInterval=1
HeartBtInt=30
StartTime=00:00:00
EndTime=00:00:00
FileStorePath={folder}/store

[SESSION]
BeginString=FIX.4.4
SenderCompID=CLEARING
TargetCompID=EXCHANGE
SocketConnectHost=127.0.0.1
SocketConnectPort={port}
"""


def what_is_missing() -> str:
    if find_spec("quickfix") is None:
        return "Needs QuickFIX: .venv/bin/pip install -r requirements-fix.txt"
    if not shutil.which("node") or not (_HOME / "node_modules/jspurefix").exists():
        return "Needs Node and jspurefix: (cd tools/fix_service && npm install)"
    return ""


def write_settings(folder: Path, port: int, **more: str) -> Path:
    lines = "".join(f"{key}={value}\n" for key, value in more.items())
    (file := folder / "fix.cfg").write_text(_SETTINGS.format(folder=folder, port=port) + lines)
    return file


def report(
    report_id: str, time: datetime, series: str, buyer: str, seller: str, quantity: object, price: object
) -> dict[str, object]:
    """Numbers go as text, so that JavaScript does not round them."""
    sides = [{"Side": side, "OrderID": "1", "Account": code} for side, code in (("1", buyer), ("2", seller))]
    return {
        "TradeReportID": report_id,
        "PreviouslyReported": False,
        "Instrument": {"Symbol": series},
        "LastQty": str(quantity),
        "LastPx": str(price),
        "TradeDate": f"{clock.day_of(time):%Y%m%d}",
        "TransactTime": f"{time.astimezone(UTC):%Y%m%d-%H:%M:%S}",
        "TrdCapRptSideGrp": {"NoSides": sides},
    }


class Service:
    """`received` holds messages by type, each as its values by tag. Bytes are read as Latin-1."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        assert process.stdin and process.stdout
        self._input, self._output = process.stdin, process.stdout
        self.port = json.loads(self._output.readline())["port"]
        self.logons = self.sent = 0
        self.received: dict[str, list[dict[int, str]]] = {
            kind: [] for kind in ("A", "AD", "AR", "2", "3", "5", "j")
        }
        self.rejected: list[str] = []

    def send(self, *bodies: dict[str, object], kind: str = "AE") -> None:
        self._input.writelines(json.dumps({"type": kind, "body": body}) + "\n" for body in bodies)
        self._input.flush()

    def listen(self) -> None:
        for event in map(json.loads, self._output):
            self.logons += "ready" in event
            self.sent += event.get("sent") == "AE"
            if "rejected" in event:
                self.rejected.append(event["rejected"])
            if "message" in event:
                pairs = (field.split("=", 1) for field in event["message"].split("\x01")[:-1])
                fields = {int(tag): value for tag, value in pairs}
                self.received.setdefault(fields[35], []).append(fields)


@contextmanager
def running(*options: str) -> Iterator[Service]:
    command = ["node", str(_HOME / "service.js"), *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        service = Service(process)
        (listener := Thread(target=service.listen, daemon=True)).start()
        try:
            yield service
        finally:
            process.kill()
            listener.join()
