"""Throw-away databases, for rehearsals, benchmarks and tests."""

import itertools
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from django.test import override_settings

from kase_portal.runtime.database import connected_to
from kase_portal.runtime.postgres import DURABLE, THROW_AWAY, Postgres
from kase_portal.runtime.schema import create_from_models

_MIGRATED = "kase_scratch"


@contextmanager
def scratch_server(*, durable: bool = False) -> Iterator[Postgres]:
    with tempfile.TemporaryDirectory(prefix="kase-scratch-") as home:
        server = Postgres(Path(home), DURABLE if durable else THROW_AWAY, outlives_us=False)
        with server.in_use():
            yield server


class Scratch:
    def __init__(self, server: Postgres) -> None:
        self.server = server
        self._numbers = itertools.count(1)
        self.url = ""
        """DATABASE_URL for another process that should see the database now in use."""

    @contextmanager
    def clean_copy(self) -> Iterator[None]:
        """Switches to another empty, migrated database, in a fraction of a second."""
        name, outer_url = f"{_MIGRATED}_{next(self._numbers)}", self.url
        self.server.create_database(name, template=_MIGRATED)
        self.url = self.server.url(name)
        try:
            with connected_to(self.url):
                yield
        finally:
            self.url = outer_url
            self.server.drop_database(name)


@contextmanager
def scratch_database(*, durable: bool = False) -> Iterator[Scratch]:
    """Points Django at an empty, migrated database on a server of its own, and removes both afterwards.

    No e-mail is sent meanwhile, and queued tasks reach no broker. With `durable`, the server is tuned
    like the live one and writes to disk: for measuring.
    """
    with (
        scratch_server(durable=durable) as server,
        override_settings(EMAIL_ENABLED=False, DEMO=False),
        mock.patch.dict(os.environ, CELERY_BROKER_URL="memory://"),
    ):
        server.create_database(_MIGRATED)
        with connected_to(server.url(_MIGRATED)):
            create_from_models()
        scratch = Scratch(server)
        with scratch.clean_copy():
            yield scratch
