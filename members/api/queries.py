"""Query strings, checked as strictly as bodies."""

from typing import Any

from rest_framework import serializers
from rest_framework.request import Request


def read_query(request: Request, query: type[serializers.Serializer[Any]]) -> dict[str, Any]:
    """The parameters that were given. As a plain dict, so that a missing boolean does not read as false."""
    given = query(data=request.query_params.dict())
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)
