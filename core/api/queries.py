"""Query strings, checked as strictly as bodies."""

from typing import Any

from rest_framework import serializers
from rest_framework.filters import BaseFilterBackend
from rest_framework.request import Request


def read_query(request: Request, query: type[serializers.Serializer[Any]]) -> dict[str, Any]:
    """The parameters that were given. As a plain dict, so that a missing boolean does not read as false."""
    given = query(data=request.query_params.dict())
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


class QueryFilter(BaseFilterBackend):
    """Cuts a list down by its view's `filters`: a serializer of parameters, whose sources are lookups."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        if view.filters is None or view.action != "list":
            return queryset
        return queryset.filter(**read_query(request, view.filters))

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return [
            {"name": name, "in": "query", "schema": {"type": "string"}, "description": field.help_text}
            for name, field in (view.filters().fields.items() if view.filters else ())
        ]
