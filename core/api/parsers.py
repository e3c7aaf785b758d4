"""JSON that the database and the answer can hold, and that is quick to check."""

import re
from io import BytesIO
from itertools import repeat
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework import exceptions, parsers

_SUSPECT_ESCAPE = re.compile(rb"\\u(?:0000|[dD][89a-fA-F])")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_LONGEST_LIST = 1_000
# About twice the largest batch that any route takes.
_MOST_VALUES = 250_000


class JsonParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        written = stream.read()
        # Counted before parsing, as an empty list is two bytes to send and some seventy to hold.
        values = sum(map(written.count, (b",", b"[", b"{")))
        if values > _MOST_VALUES:
            message = _("The request holds more than %(most)s values. Send it in parts.")
            raise exceptions.ValidationError({"non_field_errors": [message % {"most": _MOST_VALUES}]})
        try:
            # Always UTF-8 (RFC 8259), so a bad character can only come in as an escape.
            body = super().parse(BytesIO(written), media_type, {"encoding": "utf-8"})
            if _SUSPECT_ESCAPE.search(written):
                _require_text(body, "non_field_errors")
            if values > _LONGEST_LIST:
                _require_short_lists(body, "non_field_errors", _longer_lists(parser_context))
        except RecursionError:
            raise exceptions.ParseError(_("The JSON is nested too deeply.")) from None
        return body


def _longer_lists(parser_context: Any) -> dict[str, int]:
    """The fields to which the view's serializer allows more than the usual length."""
    serializer = getattr((parser_context or {}).get("view"), "serializer_class", None)
    fields = serializer().fields if serializer else {}
    lengths = {name: getattr(field, "max_length", None) or 0 for name, field in fields.items()}
    return {name: length for name, length in lengths.items() if length > _LONGEST_LIST}


def _require_short_lists(value: Any, field: str, longer: dict[str, int]) -> None:
    """A serializer checks every item of a list before its length."""
    if not isinstance(value, list | dict):
        return
    if len(value) > (most := longer.get(field, _LONGEST_LIST)):
        raise exceptions.ValidationError(
            {field: [_("A list may hold at most %(most)s items.") % {"most": most}]}
        )
    for name, item in value.items() if isinstance(value, dict) else zip(repeat(field), value):
        _require_short_lists(item, name, longer)


def _require_text(value: Any, field: str) -> None:
    if isinstance(value, dict):
        for name, item in value.items():
            _require_text(name, field)
            _require_text(item, name)
    elif isinstance(value, list):
        for item in value:
            _require_text(item, field)
    elif isinstance(value, str) and _UNSTORABLE.search(value):
        message = _("Text can't hold a NUL character or half of a surrogate pair.")
        raise exceptions.ValidationError({field: [message]})
