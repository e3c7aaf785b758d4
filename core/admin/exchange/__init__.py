"""The staff's pages for core's own records. Importing this registers them."""

from core.admin.exchange import calendar, records, settings, timetable

__all__ = ["calendar", "records", "settings", "timetable"]
