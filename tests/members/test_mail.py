from datetime import timedelta
from smtplib import (
    SMTPDataError,
    SMTPNotSupportedError,
    SMTPRecipientsRefused,
    SMTPSenderRefused,
    SMTPServerDisconnected,
)

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.urls import reverse

from core import alerts, clock
from core.models import Alert
from members import mail, notices
from members.models import NoticeEmail
from tests.support.factories import make_member, make_user

pytestmark = pytest.mark.django_db

BAD = "bad@example.com"


def reply(code):
    return SMTPRecipientsRefused({BAD: (code, b"Mailbox\0 <b>busy</b>")})


@pytest.fixture
def errors(settings, monkeypatch):
    """The mail server fails for the addresses in this dictionary."""
    settings.EMAIL_ENABLED = True
    errors, send = {}, EmailBackend.send_messages

    def send_or_fail(self, messages):
        if error := errors.get(messages[0].to[0]):
            raise error
        return send(self, messages)

    monkeypatch.setattr(EmailBackend, "send_messages", send_or_fail)
    return errors


@pytest.fixture
def call(errors):
    member = make_member()
    make_user(member, email=BAD)
    make_user(member, email="good@example.com")
    notices.notify(member, "margin_call", "Margin call", "Pay by 10:00")


def send_at(moment):
    with clock.frozen(moment):
        mail.send_pending()


@pytest.mark.parametrize(
    "error",
    [
        *map(reply, (421, 450, 452, 550)),
        SMTPDataError(452, b"Full"),
        SMTPSenderRefused(421, b"Later", "clearing@example.com"),
        SMTPServerDisconnected(),
        SMTPNotSupportedError(),
        TimeoutError(),
        UnicodeError(),
    ],
    ids=repr,
)
def test_a_failed_message_waits_alone_and_leaves_later(call, errors, error, mailoutbox):
    errors[BAD] = error
    for _attempt in range(10):
        mail.send_pending()
    assert [message.to for message in mailoutbox] == [["good@example.com"]]
    assert NoticeEmail.undelivered.get().failures == 1

    errors.clear()
    send_at(clock.now() + timedelta(minutes=61))
    assert mailoutbox[1].to == [BAD]
    assert not NoticeEmail.undelivered.exists() and not Alert.objects.filter(cleared_at=None).exists()


@pytest.mark.parametrize(("code", "first_waits", "days"), [(450, [1, 2, 4], 7), (550, [60, 240, 960], 3)])
def test_it_is_tried_for_days_and_then_kept_for_staff(call, errors, code, first_waits, days):
    errors[BAD] = reply(code)
    moments = [clock.now()]
    while moments[-1]:
        send_at(moments[-1])
        moments.append(NoticeEmail.undelivered.get().next_attempt_at)
    assert [(moments[n + 1] - moments[n]) / timedelta(minutes=1) for n in range(3)] == first_waits
    assert (NoticeEmail.undelivered.get().given_up_at - moments[0]).days == days
    assert BAD in str(Alert.objects.get(cleared_at=None))


def test_staff_see_it_send_it_again_and_discard_only_what_is_refused(call, errors, client):
    errors[BAD] = reply(450)
    mail.send_pending()
    client.force_login(make_user())
    assert "E-mails that could not be delivered" in client.get("/admin/").text
    listed = client.get(reverse(mail.PAGE)).text
    assert "Margin call" in listed and "450 Mailbox &lt;b&gt;busy" in listed
    pk = NoticeEmail.undelivered.get().pk
    page, again, discard = (
        reverse(f"admin:members_noticeemail_{name}", args=[pk]) for name in ("change", "try_again", "discard")
    )
    assert BAD in client.get(page).text
    assert client.post(discard, {"reason": "Phoned"}).status_code == 422

    errors[BAD] = reply(550)
    client.post(again)
    mail.send_pending()
    client.post(discard, {"reason": "Phoned"})
    assert not NoticeEmail.undelivered.exists()


def test_an_alert_reaches_each_member_of_staff_once(errors, mailoutbox):
    make_user(email=BAD)
    good = make_user()
    errors[BAD] = reply(421)
    alerts.raise_alert("test", "Look at this")
    mail.send_pending()
    errors.clear()
    for hours in (1, 2):
        send_at(clock.now() + timedelta(hours=hours))
    assert [message.to for message in mailoutbox] == [[good.email], [BAD]]
    assert Alert.objects.get().emailed_at
