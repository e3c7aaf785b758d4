"""Logs go to standard error: as JSON, or as plain lines when a person is watching a terminal."""

import os

from . import environment as env

_LEVEL = env.one_of("KASE_LOG_LEVEL", "warning", "debug", "info", "error").upper()
_FORMAT = env.one_of("KASE_LOG_FORMAT", *(("text", "json") if os.isatty(2) else ("json", "text")))

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "json": {"()": "kase_portal.ops.logs.JsonFormatter"},
        "text": {"format": "%(asctime)s %(levelname)s %(message)s", "datefmt": "%H:%M:%S"},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": _FORMAT}},
    "root": {"handlers": ["stderr"], "level": _LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": _LEVEL},
        # Our own line for each request says all that these would, short of an error's traceback.
        "django.request": {"level": "ERROR"},
        "gunicorn.access": {"handlers": [], "level": "ERROR"},
        "gunicorn.error": {"handlers": [], "level": _LEVEL, "propagate": True},
    },
}
