"""Reads the environment. A value that makes no sense is refused by name."""

import os
import ssl
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def listed(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def whole_number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal():
        raise ImproperlyConfigured(f"{name} must be a whole number, not {value!r}.")
    return int(value)


def one_of(name: str, *choices: str) -> str:
    """The first choice is the default."""
    value = text(name, choices[0]).lower()
    if value not in choices:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value


def database_from(url: str) -> dict[str, Any]:
    refusal = ImproperlyConfigured("DATABASE_URL must look like postgresql://user:password@host/database.")
    try:
        found: dict[str, Any] = dict(dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True))
    except ValueError:
        raise refusal from None
    if found["ENGINE"] != "django.db.backends.postgresql" or not found["NAME"]:
        raise refusal
    found["OPTIONS"] = {"connect_timeout": 5, **found.get("OPTIONS", {})}
    return found


def broker_tls_from(url: str) -> dict[str, object] | None:
    """Left to itself, Celery takes any certificate from a `rediss://` broker."""
    if not url.lower().startswith("rediss://"):
        return None
    safe = {"ssl_cert_reqs": ("required", "CERT_REQUIRED"), "ssl_check_hostname": ("true", "True")}
    for name, value in parse_qsl(urlsplit(url).query):
        if name in safe and value not in safe[name]:
            raise ImproperlyConfigured(
                f"CELERY_BROKER_URL has {name}={value}, but the broker's certificate is always verified. "
                "Remove it. For an authority of your own, add ssl_ca_certs=FILE."
            )
    return {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
