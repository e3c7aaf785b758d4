"""What the repo API's views share."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import mixins, serializers, viewsets

from core import clock
from core.api.views import MemberApi
from repo.actions import DEALERS
from repo.models.securities import PLAUSIBLE_DAYS


def fine(**options: Any) -> serializers.DecimalField:
    """A price or a percentage, as a string with 4 decimals."""
    return serializers.DecimalField(max_digits=options.pop("digits", 20), decimal_places=4, **options)


def day(**options: Any) -> serializers.DateField:
    return serializers.DateField(validators=PLAUSIBLE_DAYS, **options)


def code(**options: Any) -> serializers.StringRelatedField:
    return serializers.StringRelatedField(**options)


class RepoDaySerializer(serializers.Serializer[Any]):
    day = day(default=clock.today)


def valid(serializer: type[serializers.Serializer[Any]], data: Any) -> dict[str, Any]:
    checked = serializer(data=data)
    checked.is_valid(raise_exception=True)
    return dict(checked.validated_data)


class Rows(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin):
    """A list and its rows. `filters` is a serializer of query parameters, whose sources are lookups."""

    lookup_value_regex = "[0-9]{1,18}"
    filters: type[serializers.Serializer[Any]] | None = None
    request: Any

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.filters is None or self.action != "list":
            return queryset
        return queryset.filter(**valid(self.filters, self.request.query_params))


class MemberRows(Rows, MemberApi):
    write_roles = DEALERS
