"""Reads a statement in any of its formats, told from the content. Nothing here touches the database."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import astuple, fields

from django.utils.translation import gettext_lazy as _

from clearing.statements.readers import camt, checks, mt940, one_c, table
from clearing.statements.readers.headers import Layout
from clearing.statements.rules.content import Content, Holder, Movement
from core.files.source import Source
from core.refusals import Refusal


def read(source: Source, holder: Holder | None = None, layouts: Sequence[Layout] = ()) -> Content:
    """A table may need to know whose statement it is, or how staff have matched its columns."""
    checks.size(len(source.data))
    # Enough to see ASCII through a byte-order mark, UTF-16 or UTF-32.
    start = source.data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if start.startswith(b"<"):
        content = camt.read(source)
    elif start.startswith(b"1cclientbankexchange"):
        content = one_c.read(source)
    elif re.search(rb"(?:^|[\r\n]|\{4:):20:", start) and re.search(rb"[\r\n]:25:", start):
        content = mt940.read(source)
    else:
        content = table.read(source, holder, layouts)
    if not (content.movements or content.days):
        raise Refusal("empty_statement", _("The statement has neither a period nor a booked line."))
    return content


def listing(content: Content) -> Iterator[Sequence[object]]:
    yield [field.name for field in fields(Movement)]
    yield from map(astuple, content.movements)
