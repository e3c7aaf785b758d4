"""Pages, the admin site and languages."""

from pathlib import Path

from .application import MIDDLEWARE

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the checkout's templates/ inside this package.
_TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_TEMPLATES],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "kase_portal.pages.frame.chrome",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "core.templatetags.kit"],
        },
    }
]

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
FORMAT_MODULE_PATH = "core.typed_dates"
LANGUAGES = [("en", "English"), ("ru", "Русский"), ("kk", "Қазақша")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SAMESITE = "Lax"
MIDDLEWARE.insert(MIDDLEWARE.index("core.middleware.request_context"), "core.web.language.user_language")

UNFOLD = {
    "SITE_TITLE": "KASE Portal",
    "SITE_HEADER": "KASE Portal",
    "THEME": "light",
    "SHOW_HISTORY": False,
    "SHOW_VIEW_ON_SITE": False,
    "DASHBOARD_CALLBACK": "kase_portal.pages.today.today_context",
    "COLORS": {
        "primary": {
            "50": "#eef8f6",
            "100": "#d5eee9",
            "200": "#abdcd3",
            "300": "#76c2b6",
            "400": "#3fa093",
            "500": "#16796e",
            "600": "#0b655c",
            "700": "#09524b",
            "800": "#0a423d",
            "900": "#0b3633",
            "950": "#05201e",
        },
        "font": {"subtle-light": "#566370", "default-light": "#26333f"},
    },
}
