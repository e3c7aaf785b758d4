"""Gives a command the installation's database, key and broker: outside ones if set, else the folder's."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from django.conf import settings
from django.db import connection

from kase_portal.runtime.broker import Broker
from kase_portal.runtime.database import connected_to, require_connection
from kase_portal.runtime.folder import DataFolder
from kase_portal.runtime.postgres import Postgres


def uses_embedded_database() -> bool:
    return not os.environ.get("DATABASE_URL")


@contextmanager
def opened(folder: DataFolder) -> Iterator[Postgres | None]:
    """Yields the embedded server, if it is the one in use. Child processes inherit the same choices."""
    if not os.environ.get("KASE_SECRET_KEY"):
        folder.create()
        settings.SECRET_KEY = os.environ["KASE_SECRET_KEY"] = folder.secret_key()
    if not uses_embedded_database():
        require_connection()
        yield None
        return
    folder.create()
    with Postgres(folder.postgres).in_use() as server:
        server.create_database(folder.database_name)
        os.environ["DATABASE_URL"] = server.url(folder.database_name)
        with connected_to(os.environ["DATABASE_URL"]):
            yield server


def join_running_portal(folder: DataFolder) -> None:
    """Lets a command queue tasks for the workers of `start`, and write links to its address."""
    if not os.environ.get("CELERY_BROKER_URL") and folder.is_started():
        os.environ["CELERY_BROKER_URL"] = Broker.url_in(folder.broker)
    if not os.environ.get("KASE_SITE_URL") and folder.address():
        settings.SITE_URL = folder.address()


def key_beside_the_database() -> list[str]:
    """The data folder's key, for a program that reaches the embedded server by its address alone."""
    if not str(connection.settings_dict["HOST"]).startswith("/"):
        return []
    connection.ensure_connection()
    with suppress(OSError, psutil.Error):
        cluster = Path(psutil.Process(connection.connection.info.backend_pid).cwd())
        if cluster.match("postgres/cluster"):
            return [DataFolder(cluster.parents[1], demo=False).key_file.read_text().strip()]
    return []
