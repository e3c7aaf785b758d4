"""The whole product on one machine, from an empty folder to a served page."""

import http.client
import logging
import os
import socket
import subprocess
import sys
import time
from contextlib import closing

import psutil
from django.conf import settings
from django.db import connection

from core import stage
from kase_portal.runtime import first_use, installation, roles
from kase_portal.runtime.broker import Broker
from kase_portal.runtime.database import migrate, set_up_if_new
from kase_portal.runtime.first_use import Say
from kase_portal.runtime.folder import DataFolder
from kase_portal.runtime.postgres import Postgres
from kase_portal.runtime.supervisor import Child, Supervisor
from kase_portal.runtime.system import CannotStart, claim_port, wait_until

logger = logging.getLogger(__name__)

_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def run(folder: DataFolder, host: str, port: int, say: Say) -> None:
    """Ends only by an exception: KeyboardInterrupt, when the operator stops it."""
    gateway = _checked_gateway(folder)
    folder.create()
    with folder.started():
        supervisor = Supervisor(folder.children)
        supervisor.end_leftovers()
        port = claim_port(host, port)
        own_host = _LOOPBACK_OF.get(host, host)
        address = _publish_address(host, f"http://{roles.host_and_port(own_host, port)}")
        folder.note_address(address)
        say(f"Data folder: {folder.path}")
        if os.geteuid() == 0 and not folder.demo:
            say("This runs as root. In production, run it as an ordinary user.")
        with installation.opened(folder) as server:
            _prepare_database(folder, server, say)
            try:
                _start_children(supervisor, folder, host, port, gateway)
                first_use.tell_how_to_sign_in(folder, say)
                connection.close()
                say(f"kase-portal is running at {address}/ (Ctrl-C stops it)")
                _watch(supervisor, server)
            finally:
                supervisor.stop()


def _checked_gateway(folder: DataFolder) -> list[str]:
    """The FIX gateway's command line, if one is set. The demo must take no real trades."""
    if folder.demo or not (file := os.environ.get("KASE_FIX_SETTINGS", "").strip()):
        return []
    command = roles.fix(file)
    checked = subprocess.run(
        [*command, "--check"], env=roles.child_environment(), capture_output=True, text=True
    )
    if checked.returncode:
        raise CannotStart(f"KASE_FIX_SETTINGS: {checked.stderr.strip().removeprefix('kase-portal: ')}")
    return command


def _publish_address(host: str, own_address: str) -> str:
    settings.SITE_URL = os.environ["KASE_SITE_URL"] = os.environ.get("KASE_SITE_URL") or own_address
    if host in _LOOPBACK_OF and not os.environ.get("KASE_ALLOWED_HOSTS"):
        cards = [found for card in psutil.net_if_addrs().values() for found in card]
        names = [socket.gethostname(), *(found.address for found in cards if found.family == socket.AF_INET)]
        os.environ["KASE_ALLOWED_HOSTS"] = ",".join(names)
    return settings.SITE_URL.rstrip("/")


def _prepare_database(folder: DataFolder, server: Postgres | None, say: Say) -> None:
    if folder.demo and server:
        first_use.discard_unfinished_demo(folder, server)
    with set_up_if_new():
        migrate(say)
    if not stage.is_live():
        say("This portal is not live yet. Its first page lists the steps of setting it up.")
    if folder.demo:
        first_use.build_demo(folder, say)
    else:
        first_use.offer_administrator(say)


def _start_children(
    supervisor: Supervisor, folder: DataFolder, host: str, port: int, gateway: list[str]
) -> None:
    environment = roles.child_environment()
    if environment.get("CELERY_BROKER_URL"):
        (folder.broker / "url").unlink(missing_ok=True)
    else:
        broker = Broker(folder.broker)
        child = supervisor.add(Child("broker", broker.command, environment, broker.home))
        wait_until(lambda: broker.answers() or not child.is_running(), 30)
        if not broker.answers():
            raise CannotStart(f"The broker did not start: see {broker.log}.")
        environment["CELERY_BROKER_URL"] = broker.url
    web = supervisor.add(Child("web", roles.web(host, port), environment))
    supervisor.add(Child("worker", roles.worker(), environment))
    if gateway:
        supervisor.add(Child("fix", gateway, environment))
    supervisor.add(Child("beat", roles.beat(), environment))
    if not wait_until(lambda: not web.is_running() or _serves(host, port), 120, 0.1) or not web.is_running():
        raise CannotStart("The web server did not start: its own message is above.")


def _serves(host: str, port: int) -> bool:
    try:
        with closing(http.client.HTTPConnection(_LOOPBACK_OF.get(host, host), port, timeout=30)) as web:
            web.request("GET", "/health")
            web.getresponse()
    except (OSError, http.client.HTTPException):
        return False
    return True


def _watch(supervisor: Supervisor, server: Postgres | None) -> None:
    sys.stdout.flush()
    while True:
        time.sleep(0.5)
        supervisor.revive()
        if server and not server.postmaster():
            logger.warning("PostgreSQL ended; starting it again")
            try:
                server.start()
            except CannotStart as failure:
                logger.error("%s", failure)
                time.sleep(5)
