"""The API's schema, which anyone may ask for and which takes seconds to make."""

import threading
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.utils import translation
from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request

_making = threading.Lock()
_rendered: dict[tuple[str, str], bytes] = {}


class SchemaView(SpectacularAPIView):
    """The OpenAPI 3 schema of this API, as YAML or, if `Accept` asks for it, as JSON."""

    def _get_schema_response(self, request: Request) -> HttpResponse:
        """Made once in each process for each language and format. Nothing else in a request can vary it."""
        renderer: Any = request.accepted_renderer
        key = (language := _known_language(), renderer.format)
        if key not in _rendered:
            with _making, translation.override(language):
                if key not in _rendered:
                    schema = self.generator_class().get_schema(request=None, public=True)
                    _rendered[key] = renderer.render(schema, renderer.media_type, {})
        charset = f"; charset={renderer.charset}" if renderer.charset else ""
        disposition = f'inline; filename="{self._get_filename(request, None)}"'
        return HttpResponse(
            _rendered[key], renderer.media_type + charset, headers={"Content-Disposition": disposition}
        )


def _known_language() -> str:
    try:
        return translation.get_supported_language_variant(translation.get_language() or "")
    except LookupError:
        return settings.LANGUAGE_CODE
