from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from core import audit
from core.snapshot import snapshot

View = Callable[[HttpRequest], HttpResponse]


def request_context(get_response: View) -> View:
    """Names the request's user in the audit trail, and gives the request one view of the rules."""

    def middleware(request: HttpRequest) -> HttpResponse:
        # Read late: the API finds its user only once the view has started.
        with snapshot(), audit.acting_as(lambda: request.user.get_username()):
            return get_response(request)

    return middleware
