"""Links that let a user choose a password: for an invitation, and for a forgotten one."""

import logging
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.rules.text import Text
from members import mail
from members.access import authority, vault
from members.access.models import SplitLink
from members.approvals.models import Approval
from members.models import User

logger = logging.getLogger(__name__)

LEAST_BETWEEN_RESETS = timedelta(minutes=5)
_SUBJECT = _("Choose your password")
# Of the token's 32 hexadecimal digits.
_SECOND_HALF = 16


class _LinkTokens(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: User, timestamp: int) -> str:
        """A link made before access was closed stays dead when access is restored."""
        closed = audit.history(user).filter(action="disable").last()
        return super()._make_hash_value(user, timestamp) + (f"closed:{closed.pk}" if closed else "")


link_tokens = _LinkTokens()


def hours_valid() -> int:
    return settings.PASSWORD_RESET_TIMEOUT // 3600


def path_for(user: User) -> str:
    """Works once, and only until the user next signs in."""
    return _path(user, link_tokens.make_token(user))


def send(user: User) -> bool:
    """Whether the mail server took it."""
    if not (settings.EMAIL_ENABLED and user.email):
        return False
    try:
        mail.send_to(user, _SUBJECT, _body(user), link=path_for(user))
    except (OSError, ValueError) as error:
        logger.warning("No password link could be sent to user %s: %s", user.pk, error)
        return False
    audit.record("send_password_link", user, _("Password link sent by e-mail"))
    return True


def deliver(user: User) -> str:
    """Sends the link and returns nothing; or, where e-mail fails, returns it to be passed on by hand.

    The link of an account that takes two people to hand out is never returned.
    """
    if send(user) or authority.is_guarded(None, user):
        return ""
    audit.record("show_password_link", user, _("Password link shown, to be passed on"))
    return settings.SITE_URL + path_for(user)


def queue(user: User) -> None:
    """The link is made when the message leaves."""
    mail.queue(user, _SUBJECT, _body(user), with_password_link=True)
    audit.record("send_password_link", user, _("Password link sent by e-mail"))


def hand_over(user: User, approval: Approval, *, by_hand: bool) -> None:
    """By e-mail if it can be. If not, the two people of the approval each get half of the link."""
    if settings.EMAIL_ENABLED and user.email and not by_hand:
        queue(user)
        return
    token = vault.encrypt(link_tokens.make_token(user).encode(), user.pk)
    SplitLink.objects.update_or_create(user=user, defaults={"approval": approval, "token": token})
    audit.record("split_password_link", user, _("Password link made in two halves, to be passed on"))


def halves(user: User) -> dict[User | None, str]:
    """Who holds the beginning of the user's link and who its end, in that order, while it is good."""
    link = SplitLink.objects.filter(user=user).first()
    token = (vault.decrypt(link.token, user.pk) or b"").decode() if link else ""
    if link is None or not link_tokens.check_token(user, token):
        return {}
    whole, cut = settings.SITE_URL + _path(user, token), -len("/") - _SECOND_HALF
    return {link.approval.prepared_by: whole[:cut], link.approval.decided_by: whole[cut:]}


def send_resets(email: str) -> None:
    for user in User.objects.filter(email__iexact=email, is_active=True):
        sent = audit.history(user).filter(action="send_password_link")
        if user.has_usable_password() and not sent.filter(at__gt=clock.now() - LEAST_BETWEEN_RESETS).exists():
            send(user)


def _path(user: User, token: str) -> str:
    return reverse("access:set_password", args=[urlsafe_base64_encode(str(user.pk).encode()), token])


def _body(user: User) -> Text:
    return Text(
        _(
            "Your user name at the clearing portal is %(name)s. Choose your password at the link below "
            "within %(hours)s hours. If you did not expect this message, ignore it."
        ),
        name=user.username,
        hours=hours_valid(),
    )
