"""Each user's own language: kept on the user, and in a cookie for the pages before sign-in."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.views import i18n
from django.views.decorators.http import require_POST

View = Callable[[HttpRequest], HttpResponse]


def user_language(get_response: View) -> View:
    """Middleware: a signed-in user's choice beats the browser's."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if language := getattr(request.user, "language", ""):
            translation.activate(language)
            request.LANGUAGE_CODE = language
        return get_response(request)

    return middleware


@require_POST
def set_language(request: HttpRequest) -> HttpResponse:
    user: Any = request.user
    language = request.POST.get("language")
    if user.is_authenticated and language in dict(settings.LANGUAGES):
        user.language = language
        user.save(update_fields=["language"])
    return i18n.set_language(request)
