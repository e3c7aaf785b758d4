"""Cells in the binary format of COPY, which PostgreSQL need not parse. Each begins with its length."""

import os
import socket
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from struct import pack
from typing import Any

from django.db import connection
from psycopg.types.numeric import DecimalBinaryDumper

_HEADER, _TRAILER = b"PGCOPY\n\xff\r\n\0" + bytes(8), pack("!h", -1)
_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_SOCKET_BYTES = 4 * 2**20
_DECIMALS = DecimalBinaryDumper(Decimal)


@contextmanager
def copying(statement: str) -> Iterator[Any]:
    """Gives a COPY to which whole rows are written."""
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        _widen_socket()
        copy.write(_HEADER)
        yield copy
        copy.write(_TRAILER)


def _widen_socket() -> None:
    """With room for only one batch, the reader and the server would take turns. TCP finds its own size."""
    with socket.socket(fileno=os.dup(connection.connection.fileno())) as ours:
        if ours.family == socket.AF_UNIX:
            with suppress(OSError):
                ours.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SOCKET_BYTES)


def row_openings(column_count: int, texts: Sequence[str]) -> tuple[Iterable[bytes], Iterable[bytes]]:
    """The first two pieces of each row, where the first cell is a text."""
    encoded = list(map(str.encode, texts))
    lengths = list(map(len, encoded))
    openings = {length: pack("!hi", column_count, length) for length in set(lengths)}
    return map(openings.__getitem__, lengths), encoded


def text(value: str) -> bytes:
    return _cell(value.encode())


def integer(value: int) -> bytes:
    return pack("!ii", 4, value)


def bigint(value: int) -> bytes:
    return pack("!iq", 8, value)


def numeric(value: Decimal) -> bytes:
    return _cell(bytes(_DECIMALS.dump(value) or b""))


def day(value: date) -> bytes:
    return integer((value - _EPOCH.date()).days)


def moment(value: datetime) -> bytes:
    return bigint((value - _EPOCH) // _MICROSECOND)


def _cell(content: bytes) -> bytes:
    return pack("!i", len(content)) + content
