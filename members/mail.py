"""Sends stored notices and alerts by e-mail. A crash can repeat a message, but never lose one."""

import logging
from smtplib import SMTPDataError, SMTPRecipientsRefused
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import Q
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from core import alerts, clock, texts
from core.models import Alert
from core.roles import WORKING_STAFF
from core.rules.text import Text
from members.models import NoticeEmail, User

logger = logging.getLogger(__name__)

MOST_REFUSALS = 5
SERVER_ALERT = "mail:server"
# The server is up, but won't take this message or address.
REFUSED = (SMTPRecipientsRefused, SMTPDataError, ValueError)


def send_to(user: User, subject: Any, body: Any, *, clause: str = "", link: str = "") -> None:
    """Sends one plain-text message now, in the user's language."""
    with translation.override(user.language or settings.LANGUAGE_CODE):
        parts = [texts.show(body), clause, link and settings.SITE_URL + link]
        one_line = " ".join(texts.show(subject).split())
    EmailMessage(one_line, "\n\n".join(part for part in parts if part), to=[user.email]).send()


def send_pending() -> None:
    if not settings.EMAIL_ENABLED:
        return
    try:
        for pk in NoticeEmail.objects.order_by("pk").values_list("pk", flat=True):
            _send_notice(pk)
        for pk in Alert.objects.filter(emailed_at=None, cleared_at=None).values_list("pk", flat=True):
            _send_alert(pk)
    except OSError as error:
        logger.warning("The mail server can't be reached: %s", error)
        alerts.raise_alert(
            SERVER_ALERT, Text(_("E-mail is waiting, as the mail server failed: %(error)s"), error=str(error))
        )
    else:
        alerts.clear_alert(SERVER_ALERT)


@transaction.atomic
def _send_notice(pk: int) -> None:
    email = NoticeEmail.objects.select_for_update(skip_locked=True).filter(pk=pk).first()
    if email is None:
        return
    notice, user = email.notice, email.user
    try:
        if user.is_active and user.member_id == notice.member_id:
            send_to(user, notice.subject, notice.body, clause=notice.clause, link=notice.link)
    except REFUSED:
        email.failures += 1
        if email.failures < MOST_REFUSALS:
            email.save()
            return
        alerts.raise_alert(
            f"mail:user:{user.pk}",
            Text(_("The mail server refuses notices to %(address)s."), address=user.email),
        )
    email.delete()


@transaction.atomic
def _send_alert(pk: int) -> None:
    alert = Alert.objects.select_for_update(skip_locked=True).filter(pk=pk, emailed_at=None).first()
    if alert is None:
        return
    staff = User.objects.filter(Q(roles__overlap=WORKING_STAFF) | Q(is_superuser=True), is_active=True)
    for user in staff.exclude(email=""):
        try:
            send_to(user, _("The clearing house needs a member of staff"), alert.message, link=alert.link)
        except REFUSED:
            logger.warning("The mail server refused an alert to user %s", user.pk)
    alert.emailed_at = clock.now()
    alert.save(update_fields=["emailed_at"])
