"""Publishes a load's progress and notices its discarding, on a connection of its own.

The load's transaction shows nothing yet, and its connection may be in the middle of a COPY.
"""

import logging
from collections.abc import Callable
from time import monotonic
from typing import Any

from django.db import DEFAULT_DB_ALIAS, Error, connections
from django.utils.translation import gettext_lazy as _

from core.files.work import Stopped

logger = logging.getLogger(__name__)

EVERY_SECONDS = 1.0
_PUBLISH = """
    UPDATE loads_load SET rows_read = %s, percent = %s WHERE id IN (
        SELECT id FROM loads_load WHERE id = %s AND state IN ('checking', 'loading')
        FOR NO KEY UPDATE SKIP LOCKED
    )
"""
_IS_DISCARDED = "SELECT 1 FROM loads_load WHERE id = %s AND state = 'discarded'"


class Progress:
    def __init__(self, load_id: int, also: Callable[[int, float], None]) -> None:
        self._load_id, self._also = load_id, also
        self._connection: Any = connections.create_connection(DEFAULT_DB_ALIAS)
        self._last = self._last_asked = monotonic()

    def __call__(self, rows: int, share: float) -> None:
        if monotonic() - self._last < EVERY_SECONDS:
            return
        self._also(rows, share)
        try:
            with self._connection.cursor() as cursor:
                cursor.execute(_PUBLISH, [rows, min(int(share * 100), 99), self._load_id])
        except Error:
            logger.warning("The progress of load %s could not be stored", self._load_id, exc_info=True)
        self._last = monotonic()

    def stop_if_discarded(self) -> None:
        if monotonic() - self._last_asked < EVERY_SECONDS:
            return
        self._last_asked = monotonic()
        try:
            with self._connection.cursor() as cursor:
                cursor.execute(_IS_DISCARDED, [self._load_id])
                if cursor.fetchone():
                    raise Stopped("discarded", _("The file was discarded. Nothing was loaded."))
        except Error:
            logger.warning("The state of load %s could not be read", self._load_id, exc_info=True)

    def close(self) -> None:
        self._connection.close()
