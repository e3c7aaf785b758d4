"""Sends the outbox, message by message. A crash can repeat a message, but never lose one."""

import logging
from contextlib import suppress
from datetime import timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused, SMTPResponseException
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import Error, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from core import alerts, audit, clock, texts
from core.clauses.citations import spelled_out
from core.models import Alert
from core.refusals import Refusal
from core.roles import WORKING_STAFF
from core.rules.text import Text, Words
from members import hooks, letters
from members.models import NoticeEmail, User

logger = logging.getLogger(__name__)

MOST_REFUSALS = 5
SERVER_ALERT = "mail:server"
PAGE = "admin:members_noticeemail_changelist"
# The server is up, but won't take this message or address.
REFUSED = (SMTPRecipientsRefused, SMTPDataError, ValueError)

_FIRST_WAIT = timedelta(minutes=1)
_LONGEST_WAIT = timedelta(hours=1)
# At those waits, a week.
_MOST_FAILURES = 175


class _ServerDown(ConnectionError):
    """No message can leave, so none is to blame."""


def send_to(user: User, subject: Words, body: Words, *, clause: str = "", link: str = "") -> None:
    """Sends one plain-text message now, in the user's language."""
    _send(user, user.email, subject, body, clause, link)


def queue(user: User, subject: Words, body: Words, *, with_password_link: bool = False) -> None:
    """Stores a message for the address that the user has now, whatever becomes of the account."""
    if settings.EMAIL_ENABLED and user.email:
        NoticeEmail.undelivered.create(
            user=user,
            fixed_address=user.email,
            subject=texts.store(subject),
            body=texts.store(body),
            with_password_link=with_password_link,
        )


def send_pending() -> None:
    if not settings.EMAIL_ENABLED:
        return
    _queue_alerts()
    try:
        for pk in _due().order_by("failures", "pk").values_list("pk", flat=True):
            _attempt(pk)
    except _ServerDown as error:
        logger.warning("The mail server can't be reached: %s", error)
        words = Text(_("E-mail is waiting, as the mail server failed: %(error)s"), error=str(error))
        alerts.raise_alert(SERVER_ALERT, words, reverse(PAGE))
    else:
        alerts.clear_alert(SERVER_ALERT)


def failed() -> QuerySet[NoticeEmail]:
    return NoticeEmail.undelivered.filter(failures__gt=0)


@transaction.atomic
def try_again(emails: QuerySet[NoticeEmail]) -> int:
    """Makes them due at once, with all their attempts ahead of them."""
    chosen = list(emails.select_for_update(skip_locked=True, of=["self"]).select_related("user"))
    for email in chosen:
        email.failures, email.refusals, email.next_attempt_at, email.given_up_at = 0, 0, None, None
        email.save()
        audit.record("retry_email", email, _("To be sent again"))
    return len(chosen)


@transaction.atomic
def discard(email: NoticeEmail, reason: str) -> None:
    """Only what has failed for good: a warning on its way to someone is not for staff to stop."""
    found = NoticeEmail.undelivered.select_for_update().filter(pk=email.pk).first()
    if found is None or not (found.refusals or found.given_up_at):
        raise Refusal("not_refused", _("Only an e-mail that was refused or given up can be discarded."))
    audit.record("discard_email", found, Text(_("Discarded: %(reason)s"), reason=reason))
    _remove(found)


def _due() -> QuerySet[NoticeEmail]:
    its_time = Q(next_attempt_at=None) | Q(next_attempt_at__lte=clock.now())
    return NoticeEmail.undelivered.filter(its_time, given_up_at=None)


@transaction.atomic
def _queue_alerts() -> None:
    unsent = Alert.objects.filter(emailed_at=None, cleared_at=None)
    unqueued = unsent.exclude(Exists(NoticeEmail.undelivered.filter(alert=OuterRef("pk"))))
    locked = list(unqueued.select_for_update(skip_locked=True, no_key=True).values_list("pk", flat=True))
    staff = User.objects.filter(Q(roles__overlap=WORKING_STAFF) | Q(is_superuser=True), is_active=True)
    # Asked again, as another sender may have queued one just before the lock was ours.
    for alert in unqueued.filter(pk__in=locked).order_by("pk"):
        copies = [NoticeEmail(alert=alert, user=user) for user in staff.exclude(email="")]
        if not NoticeEmail.undelivered.bulk_create(copies):
            unsent.filter(pk=alert.pk).update(emailed_at=clock.now())


@transaction.atomic
def _attempt(pk: int) -> None:
    email = _due().select_for_update(skip_locked=True).filter(pk=pk).first()
    if email is None:
        return
    try:
        if _is_still_wanted(email):
            with _in_language_of(email.user):
                _send(email.user, email.address, *_content(email))
    except (_ServerDown, Error):
        raise
    except Exception as error:  # Whatever is wrong with one message, the others must leave.
        _put_off(email, error)
    else:
        _remove(email)


def _is_still_wanted(email: NoticeEmail) -> bool:
    user = email.user
    if email.notice:
        return user.is_active and user.member_id == email.notice.member_id
    if email.alert:
        return user.is_active and user.is_staff and email.alert.cleared_at is None
    return not email.with_password_link or (user.is_active and user.email == email.fixed_address)


def _content(email: NoticeEmail) -> tuple[Any, Any, str, str]:
    """The subject, the body, the clause and the link."""
    if notice := email.notice:
        return letters.subject(notice), letters.body(notice), notice.clause, notice.link
    if email.alert:
        return email.heading, email.alert.message, "", email.alert.link
    link = hooks.password_link(email.user)[0] if email.with_password_link else ""
    return email.heading, email.body, "", link


def _in_language_of(user: User) -> translation.override:
    return translation.override(user.language or settings.LANGUAGE_CODE)


def _send(user: User, address: str, subject: Words, body: Words, clause: str, link: str) -> None:
    with _in_language_of(user):
        parts = [texts.show(body), spelled_out(clause), link and settings.SITE_URL + link]
        one_line = " ".join(texts.show(subject).split())
    text = "\n\n".join(part for part in parts if part)
    server, is_open = get_connection(), False
    try:
        server.open()
        is_open = True
        EmailMessage(one_line, text, to=[address], connection=server).send()
    except OSError as error:
        if not is_open or isinstance(error, ConnectionRefusedError):
            raise _ServerDown(str(error)) from error
        raise
    finally:
        # A server that took the message and then hung up has it all the same.
        with suppress(OSError):
            server.close()


def _put_off(email: NoticeEmail, error: Exception) -> None:
    code, email.last_error = _answer(error)
    logger.warning("E-mail %s to user %s failed: %s %s", email.pk, email.user_id, type(error).__name__, code)
    email.failures += 1
    # RFC 5321: a reply of 4xx asks for another attempt. Even 5xx is often the server's own bad setting.
    is_refused = code >= 500 or (not code and isinstance(error, REFUSED))
    if is_refused:
        email.refusals += 1
        wait = _LONGEST_WAIT * 4 ** (email.refusals - 1)
    else:
        wait = min(_FIRST_WAIT * 2 ** min(email.failures - 1, 10), _LONGEST_WAIT)
    email.next_attempt_at = clock.now() + wait
    if email.refusals >= MOST_REFUSALS or email.failures >= _MOST_FAILURES:
        email.next_attempt_at, email.given_up_at = None, clock.now()
    email.save()
    if (is_refused or email.given_up_at) and not email.alert_id:
        words = Text(_("The mail server refuses notices to %(address)s."), address=email.address)
        alerts.raise_alert(_alert_key(email), words, reverse(PAGE))


def _answer(error: Exception) -> tuple[int, str]:
    """The server's code, or 0 if it gave none, and words for staff."""
    if isinstance(error, SMTPRecipientsRefused) and error.recipients:
        code, said = next(iter(error.recipients.values()))
    elif isinstance(error, SMTPResponseException):
        code, said = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    else:
        code, said = 0, f"{type(error).__name__}: {error}".encode(errors="replace")
    words = said.decode(errors="replace") if isinstance(said, bytes) else said
    return code, " ".join(f"{code or ''} {words}".replace("\0", "").split())[:300]


def _remove(email: NoticeEmail) -> None:
    if email.alert_id:
        # Locked first, so that of two senders with its last two copies, one sees that none is left.
        alert = Alert.objects.select_for_update(no_key=True).get(pk=email.alert_id)
        if not NoticeEmail.undelivered.filter(alert=alert).exclude(pk=email.pk).exists():
            alert.emailed_at = clock.now()
            alert.save(update_fields=["emailed_at"])
    email.delete()
    if email.last_error and not failed().filter(user=email.user_id).exists():
        alerts.clear_alert(_alert_key(email))


def _alert_key(email: NoticeEmail) -> str:
    return f"mail:user:{email.user_id}"
