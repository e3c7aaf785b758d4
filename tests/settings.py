import os

# Whatever installation the shell is set up for, tests must not reach it.
for name in list(os.environ):
    if name == "DATABASE_URL" or name.startswith(("KASE_", "CELERY_")):
        del os.environ[name]
os.environ["KASE_SECRET_KEY"] = "only-for-tests"

from kase_portal.settings import *  # noqa: E402, F403

ALLOWED_HOSTS = ["testserver", "localhost", "127.0.0.1"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
PAGE_REQUESTS_PER_MINUTE = API_REQUESTS_PER_MINUTE = 0
CELERY_BROKER_URL = "memory://"
CELERY_TASK_ALWAYS_EAGER = True
CELERY_TASK_EAGER_PROPAGATES = True
# So that force_login is enough. tests/access turns it on again.
SECOND_FACTOR_REQUIRED = False
# Or each test client would first list every static file.
WHITENOISE_AUTOREFRESH = True
