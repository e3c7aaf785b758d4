"""Plays scenario files through the real services and timetable; see docs/scenarios.md."""
