"""What the application is made of."""

PROJECT_APPS = [
    "core",
    "core.loads",
    "members",
    "members.access",
    "members.approvals",
    "members.banking",
    "members.announcements",
    "members.evidence",
    "members.seals",
    "clearing",
    "clearing.admission",
    "clearing.transfers",
    "clearing.statements",
    "clearing.defaults",
    "clearing.limits",
    "clearing.makers",
    "clearing.corrections",
    "clearing.risk",
    "clearing.fix",
    "repo",
    "kase_portal.drills",
    "kase_portal.golive",
]

INSTALLED_APPS = [
    "kase_portal",
    *PROJECT_APPS,
    "unfold",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.postgres",
    "pgtrigger",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "kase_portal.ops.middleware.probes",
    "kase_portal.ops.middleware.request_log",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "kase_portal.ops.middleware.limits",
    "kase_portal.ops.middleware.content_security_policy",
    "kase_portal.ops.busy.BusyMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "core.middleware.request_context",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]

AUTH_USER_MODEL = "members.User"
ROOT_URLCONF = "kase_portal.urls"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "Asia/Almaty"
USE_TZ = True
