from datetime import date, datetime
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core import texts
from core.files.dates import YEARS


class MoneyField(serializers.DecimalField):
    """Tenge as a string with two decimals."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_digits": 22, "decimal_places": 2, **options})


def _require_near_our_time(day: date) -> None:
    if day.year not in YEARS:
        raise serializers.ValidationError(_("The year is out of range."))


class DayField(serializers.DateField):
    """Far from both ends of the calendar, so that deadlines can be counted from it."""

    default_validators = [_require_near_our_time]


class MomentField(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        # Validators run too late: giving the year 1 a time zone already overflows.
        _require_near_our_time(value)
        return super().enforce_timezone(value)


class ById(serializers.PrimaryKeyRelatedField[Any]):
    def __init__(self, queryset: QuerySet[Any], **options: Any) -> None:
        number = serializers.IntegerField(min_value=1, max_value=2**62)
        super().__init__(queryset=queryset, pk_field=number, **options)


class ByCode(serializers.SlugRelatedField[Any]):
    def __init__(self, queryset: QuerySet[Any], **options: Any) -> None:
        super().__init__(slug_field="code", queryset=queryset, **options)

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField(max_length=80).run_validation(data))


@extend_schema_field(str)
class ShownText(serializers.ReadOnlyField):
    """A Text, or its stored form, in the request's language."""

    def to_representation(self, value: Any) -> str:
        return texts.show(value)


class WorkingInputSerializer(serializers.Serializer[Any]):
    label = serializers.CharField()  # type: ignore[assignment]
    value = serializers.CharField()


class WorkingSerializer(serializers.Serializer[Any]):
    formula = serializers.CharField()
    clause = serializers.CharField()
    inputs = WorkingInputSerializer(many=True)
    result = serializers.CharField()


@extend_schema_field(WorkingSerializer(allow_null=True))
class ShownWorking(serializers.ReadOnlyField):
    """A Working, or its stored form, in the request's language."""

    def to_representation(self, value: Any) -> texts.PlainWorking:
        return texts.show_working(value)
