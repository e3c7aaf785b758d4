from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core import texts


class MoneyField(serializers.DecimalField):
    """Tenge as a string with two decimals."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_digits": 22, "decimal_places": 2, **options})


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

    def to_representation(self, value: Any) -> dict[str, Any]:
        return texts.show_working(value)
