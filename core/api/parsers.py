"""JSON that the database and the answer can hold."""

import re
from io import BytesIO
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework import exceptions, parsers

_SUSPECT_ESCAPE = re.compile(rb"\\u(?:0000|[dD][89a-fA-F])")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class JsonParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        written = stream.read()
        try:
            # Always UTF-8 (RFC 8259), so a bad character can only come in as an escape.
            body = super().parse(BytesIO(written), media_type, {"encoding": "utf-8"})
            if _SUSPECT_ESCAPE.search(written):
                _require_text(body, "non_field_errors")
        except RecursionError:
            raise exceptions.ParseError(_("The JSON is nested too deeply.")) from None
        return body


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
