"""The command line of each role. `start` runs all three; on several machines each is run alone."""

import logging
import os
import sys
from argparse import ArgumentParser
from typing import NoReturn

from kase_portal.runtime.system import CannotStart

# -P: a folder named like one of our packages, where the operator happens to stand, must not be imported.
_PYTHON = [sys.executable, "-P", "-m"]
_CORES = os.cpu_count() or 1
WEB_PROCESSES = max(2, min(8, _CORES))
# More than the cores of a small machine, so that long loads leave a place for e-mail.
WORKER_PROCESSES = max(3, min(8, _CORES))


def add_address_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="Address to listen on (default: %(default)s).")
    parser.add_argument(
        "--port", type=int, default=8000, help="Port to listen on; 0 takes a free one (default: %(default)s)."
    )


def host_and_port(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def web(host: str, port: int, processes: int = WEB_PROCESSES) -> list[str]:
    return [
        *_PYTHON,
        "gunicorn",
        "--config=python:kase_portal.runtime.gunicorn_settings",
        f"--bind={host_and_port(host, port)}",
        f"--workers={processes}",
        "kase_portal.wsgi",
    ]


def worker(processes: int = WORKER_PROCESSES) -> list[str]:
    return [*_PYTHON, "kase_portal.runtime.workers", str(processes)]


def beat() -> list[str]:
    return [*_PYTHON, "celery", "--quiet", "--app", "kase_portal.celery", "beat"]


def fix(settings_file: str) -> list[str]:
    return [*_PYTHON, "kase_portal", "fix", os.path.abspath(settings_file)]


def child_environment() -> dict[str, str]:
    """This process's environment, in which a checkout that was never installed can be imported too."""
    root = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    if not os.path.exists(os.path.join(root, "manage.py")):
        return dict(os.environ)
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, [root, os.environ.get("PYTHONPATH")]))}


def become(command: list[str]) -> NoReturn:
    """Replaces this process, so that a service manager's signals reach the role itself."""
    shared = ("DATABASE_URL", "CELERY_BROKER_URL", "KASE_SECRET_KEY")
    if missing := [name for name in shared if not os.environ.get(name)]:
        raise CannotStart(
            f"Set {', '.join(missing)}, the same on every machine. On one machine, use `kase-portal start`."
        )
    if os.geteuid() == 0:
        logging.getLogger(__name__).warning("This runs as root. In production, run it as an ordinary user.")
    os.execve(command[0], command, {"KASE_LOG_LEVEL": "INFO", **child_environment()})
