"""`<isoday:day>` in a route takes 2025-04-07. Import this module before using it."""

from datetime import date

from django.urls import register_converter


class IsoDay:
    regex = "[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


register_converter(IsoDay, "isoday")
