"""Wiring: settings, URLs, Celery, the commands, the demo and pages that span apps."""

from kase_portal.moved import keep_released_names

# Django reads its settings from this package before it imports any other.
keep_released_names()
