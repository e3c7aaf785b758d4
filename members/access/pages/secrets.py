"""Shows a secret in the answer to the form that made it. It is kept nowhere, not even in the session."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from core.rules.text import Words
from members.access import approvals, password_links, people
from members.access.approvals import Change
from members.models import User


def show_once(
    request: HttpRequest, title: Words, advice: Any, secrets: list[str], onward: Any
) -> HttpResponse:
    context = {"title": title, "advice": advice, "secrets": secrets, "onward": onward}
    return render(request, "access/secrets.html", context)


def show_token(request: HttpRequest, secret: str, onward: Any) -> HttpResponse:
    advice = _("Copy it now: it can't be shown again. Send it in the header “Authorization: Bearer …”.")
    return show_once(request, _("Your new API token"), advice, [secret], onward)


def deliver_password_link(request: HttpRequest, user: User, onward: Any) -> HttpResponse | str:
    actor: Any = request.user
    link = people.send_password_link(actor, user)
    if (
        not link
        and approvals.pending_for(user).filter(terms__change__in=[Change.INVITE, Change.LINK]).exists()
    ):
        return _("A second person must approve before %(name)s gets a password link.") % {"name": user}
    if not link:
        return _("A link for choosing a password has been sent to %(email)s.") % {"email": user.email}
    advice = _(
        "No e-mail could be sent. Give this link to %(name)s only. It works once, for %(hours)s hours."
    )
    advice %= {"name": user.username, "hours": password_links.hours_valid()}
    return show_once(request, _("Link for choosing a password"), advice, [link], onward)
