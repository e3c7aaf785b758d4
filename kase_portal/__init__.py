"""Wiring: settings, URLs, Celery, the commands, the demo and pages that span apps."""
