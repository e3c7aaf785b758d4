"""`make bench`. The method is in docs/performance.md."""

import os
import secrets

import django


def set_up_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kase_portal.settings")
    os.environ.setdefault("KASE_SECRET_KEY", secrets.token_urlsafe(50))
    django.setup()
