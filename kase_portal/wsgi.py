import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kase_portal.settings")

application = get_wsgi_application()
# Imports every view before gunicorn forks, so that no process makes its first visitor wait.
get_resolver().url_patterns  # noqa: B018
