"""Publishes a load's progress, on a connection of its own: the load's transaction shows nothing yet."""

import logging
from collections.abc import Callable
from time import monotonic
from typing import Any

from django.db import DEFAULT_DB_ALIAS, Error, connections

logger = logging.getLogger(__name__)

EVERY_SECONDS = 1.0
_PUBLISH = """
    UPDATE loads_load SET rows_read = %s, percent = %s WHERE id IN (
        SELECT id FROM loads_load WHERE id = %s AND state IN ('checking', 'loading')
        FOR NO KEY UPDATE SKIP LOCKED
    )
"""


class Progress:
    def __init__(self, load_id: int, also: Callable[[int, float], None]) -> None:
        self._load_id, self._also = load_id, also
        self._connection: Any = connections.create_connection(DEFAULT_DB_ALIAS)
        self._last = monotonic()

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

    def close(self) -> None:
        self._connection.close()
