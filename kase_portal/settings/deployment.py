"""What differs between installations."""

import os

import dj_database_url

DEMO = os.environ.get("KASE_DEMO") == "1"
DEBUG = False
SECRET_KEY = os.environ.get("KASE_SECRET_KEY", "")
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]
SITE_URL = os.environ.get("KASE_SITE_URL", "http://127.0.0.1:8000")
DATABASES = {"default": dj_database_url.config(default="postgresql:///kase_portal")}
EMAIL_ENABLED = False

CELERY_BROKER_URL = os.environ.get("CELERY_BROKER_URL", "memory://")
CELERY_BEAT_SCHEDULE = {"timetable": {"task": "core.tasks.run_timetable", "schedule": 10}}
