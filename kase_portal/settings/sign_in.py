"""Who may sign in, and how."""

from datetime import timedelta

from .application import INSTALLED_APPS, MIDDLEWARE
from .deployment import DEMO

INSTALLED_APPS.extend(["django_otp", "django_otp.plugins.otp_totp", "axes"])
MIDDLEWARE.extend(["members.access.gate.second_factor_gate", "axes.middleware.AxesMiddleware"])
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]

LOGIN_URL = LOGOUT_REDIRECT_URL = "access:login"
LOGIN_REDIRECT_URL = "/"
SESSION_COOKIE_AGE = 12 * 3600
PASSWORD_RESET_TIMEOUT = 48 * 3600

_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]

# No variable switches this off.
SECOND_FACTOR_REQUIRED = not DEMO
OTP_TOTP_ISSUER = "KASE Portal"

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# A name is locked wherever the attempts come from. An address alone is not: a whole bank shares one.
AXES_LOCKOUT_PARAMETERS = ["username", ["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "members.access.lockout.locked_out_page"
AXES_CLIENT_IP_CALLABLE = "members.access.lockout.client_address"
AXES_SENSITIVE_PARAMETERS = ["username", "ip_address", "code", "csrfmiddlewaretoken"]
# Sign-ins are in the audit trail, and staff unlock a user from the user's page.
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = AXES_VERBOSE = False
