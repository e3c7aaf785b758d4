"""What differs between installations. docs/operations.md lists the variables."""

from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from . import environment as env

DEMO = env.text("KASE_DEMO") == "1"
DEBUG = False
SECRET_KEY = env.text("KASE_SECRET_KEY")
SECRET_KEY_FALLBACKS = env.listed("KASE_OLD_SECRET_KEYS")

# With no URL, the command line brings the embedded server. Until it does, this leads nowhere.
_NO_DATABASE = "postgresql://%2Fdev%2Fnull/kase_scratch"
DATABASES = {"default": env.database_from(env.text("DATABASE_URL", _NO_DATABASE))}
if DEMO and not DATABASES["default"]["NAME"].startswith(("kase_demo", "kase_scratch")):
    raise ImproperlyConfigured(
        "The demo's clock can be moved, so KASE_DEMO=1 needs a database whose name starts with kase_demo."
    )

SITE_URL = env.text("KASE_SITE_URL", "http://127.0.0.1:8000").rstrip("/")
_site = urlsplit(SITE_URL)
if _site.scheme not in ("http", "https") or not _site.hostname:
    raise ImproperlyConfigured("KASE_SITE_URL must look like https://clearing.example.kz.")
_site_host = f"[{_site.hostname}]" if ":" in _site.hostname else _site.hostname
ALLOWED_HOSTS = [_site_host, "127.0.0.1", "localhost", "[::1]", *env.listed("KASE_ALLOWED_HOSTS")]
CSRF_TRUSTED_ORIGINS = [f"{_site.scheme}://{_site.netloc}", *env.listed("KASE_TRUSTED_ORIGINS")]

# An https address means production, behind a proxy that ends TLS.
_TLS = _site.scheme == "https"
TRUSTED_PROXIES = env.whole_number("KASE_PROXIES", 1 if _TLS else 0)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _TLS else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = _TLS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _TLS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _TLS else 0

EMAIL_HOST = env.text("KASE_SMTP_HOST")
EMAIL_ENABLED = bool(EMAIL_HOST)
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if EMAIL_ENABLED else 'dummy'}.EmailBackend"
_security = env.one_of("KASE_SMTP_SECURITY", "starttls", "tls", "none")
EMAIL_USE_TLS, EMAIL_USE_SSL = _security == "starttls", _security == "tls"
EMAIL_PORT = env.whole_number("KASE_SMTP_PORT", {"starttls": 587, "tls": 465, "none": 25}[_security])
EMAIL_HOST_USER = env.text("KASE_SMTP_USER")
EMAIL_HOST_PASSWORD = env.text("KASE_SMTP_PASSWORD")
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = SERVER_EMAIL = env.text("KASE_EMAIL_FROM", f"clearing@{_site_host}")

CELERY_BROKER_URL = env.text("CELERY_BROKER_URL", "memory://")
CELERY_BROKER_USE_SSL = env.broker_tls_from(CELERY_BROKER_URL)
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# The control connection is how a busy worker notices that the broker went away. Without it, each task that
# could not be acknowledged would hold its place for good.
CELERY_WORKER_ENABLE_REMOTE_CONTROL = True
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 500_000  # KiB
# Workers wait for the broker for ever. Senders don't wait: their work is stored, and strays are picked up.
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_TIMEOUT = 2
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_TRANSPORT_OPTIONS = {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 5}
# Workers take from each queue in turn, so a backlog of documents does not hold up loads and e-mail.
# The timetable and members' files have processes of their own: see kase_portal.runtime.workers.
CELERY_TASK_QUEUES = {
    name: {"exchange": name, "routing_key": name} for name in ("celery", "documents", "timetable", "members")
}
CELERY_TASK_ROUTES = {
    "core.tasks.run_timetable": {"queue": "timetable"},
    "clearing.tasks.prepare_*": {"queue": "documents"},
    "core.loads.tasks.run_member_load": {"queue": "members"},
}
# In seconds. At the soft limit a task's transaction is undone; a minute later its process is killed.
# All stay under the hour after which Redis hands an unfinished task out again.
CELERY_TASK_SOFT_TIME_LIMIT = 10 * 60
CELERY_TASK_TIME_LIMIT = CELERY_TASK_SOFT_TIME_LIMIT + 60
CELERY_TASK_ANNOTATIONS = {
    task: {"soft_time_limit": minutes * 60, "time_limit": minutes * 60 + 60}
    for task, minutes in {
        "core.tasks.run_timetable": 50,
        "core.loads.tasks.run_load": 20,
        "core.loads.tasks.run_member_load": 3,
    }.items()
}
# Beat keeps no file: what has run is in the database.
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": seconds, "options": {"expires": 3 * seconds}}
    for task, seconds in {
        "core.tasks.run_timetable": 10,
        "members.tasks.send_emails": 30,
        "members.evidence.tasks.extend_chain": 30,
        "core.loads.tasks.pick_up_strays": 30,
    }.items()
}
