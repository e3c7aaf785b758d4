"""Links that let a user choose a password: for an invitation, and for a forgotten one."""

import logging
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.rules.text import Text
from members import mail
from members.models import User

logger = logging.getLogger(__name__)

LEAST_BETWEEN_RESETS = timedelta(minutes=5)


def hours_valid() -> int:
    return settings.PASSWORD_RESET_TIMEOUT // 3600


def path_for(user: User) -> str:
    """Works once, and only until the user next signs in."""
    who = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("access:set_password", args=[who, default_token_generator.make_token(user)])


def send(user: User) -> bool:
    """Whether the mail server took it."""
    if not (settings.EMAIL_ENABLED and user.email):
        return False
    body = Text(
        _(
            "Your user name at the KASE clearing portal is %(name)s. Choose your password at the link below "
            "within %(hours)s hours. If you did not expect this message, ignore it."
        ),
        name=user.username,
        hours=hours_valid(),
    )
    try:
        mail.send_to(user, _("Choose your password"), body, link=path_for(user))
    except (OSError, ValueError) as error:
        logger.warning("No password link could be sent to user %s: %s", user.pk, error)
        return False
    audit.record("send_password_link", user, _("Password link sent by e-mail"))
    return True


def deliver(user: User) -> str:
    """Sends the link and returns nothing; or, where e-mail fails, returns it to be passed on by hand."""
    if send(user):
        return ""
    audit.record("show_password_link", user, _("Password link shown, to be passed on"))
    return settings.SITE_URL + path_for(user)


def send_resets(email: str) -> None:
    for user in User.objects.filter(email__iexact=email, is_active=True):
        sent = audit.history(user).filter(action="send_password_link")
        if user.has_usable_password() and not sent.filter(at__gt=clock.now() - LEAST_BETWEEN_RESETS).exists():
            send(user)
