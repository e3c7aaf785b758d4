from smtplib import SMTPRecipientsRefused
from unittest import mock

import pytest
from django.core.mail import EmailMessage
from django.utils.translation import gettext_lazy as _

from core import alerts
from core.models import Alert
from core.rules.text import Text
from members import mail, notices
from members.models import NoticeEmail
from tests.support.factories import make_member, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture
def member(settings):
    settings.EMAIL_ENABLED = True
    return make_member()


def test_each_reader_is_mailed_once_in_their_language(member, mailoutbox):
    make_user(member, language="ru")
    make_user(member, language="en")
    make_user(make_member("BETA"))
    notices.notify(member, "test", _("Yes"), "Body", link="/statement/")

    mail.send_pending()
    mail.send_pending()

    assert sorted(message.subject for message in mailoutbox) == ["Yes", "Да"]
    assert mailoutbox[0].body.endswith("/statement/")


def test_a_line_break_cannot_add_a_header(member, mailoutbox):
    make_user(member)
    notices.notify(member, "test", Text("%(name)s", name="Hi\r\nBcc: other@example.com"), "Body")

    mail.send_pending()

    assert mailoutbox[0].subject == "Hi Bcc: other@example.com"
    assert "Bcc" not in mailoutbox[0].message()


def test_mail_waits_for_a_server_that_is_down(member, mailoutbox):
    make_user(member)
    notices.notify(member, "test", "Subject", "Body")
    with mock.patch.object(EmailMessage, "send", side_effect=ConnectionRefusedError):
        mail.send_pending()
    assert Alert.objects.get(cleared_at=None).key == mail.SERVER_ALERT

    mail.send_pending()

    assert len(mailoutbox) == 1
    assert not Alert.objects.filter(cleared_at=None).exists()


def test_a_refused_address_is_given_up_and_raised_to_staff(member):
    user = make_user(member)
    notices.notify(member, "test", "Subject", "Body")

    with mock.patch.object(EmailMessage, "send", side_effect=SMTPRecipientsRefused({})):
        for _attempt in range(mail.MOST_REFUSALS):
            mail.send_pending()

    assert not NoticeEmail.objects.exists()
    assert user.email in str(Alert.objects.get())


def test_alerts_are_mailed_to_staff_alone(member, mailoutbox):
    make_user(member)
    staff = make_user()
    alerts.raise_alert("test", "Look at this")

    mail.send_pending()
    mail.send_pending()

    assert [message.to for message in mailoutbox] == [[staff.email]]


def test_each_user_reads_notices_for_themselves(member):
    reader, colleague = make_user(member), make_user(member)

    notices.mark_read(reader, [notices.notify(member, "test", "Subject", "Body")])

    assert (notices.unread_count(reader), notices.unread_count(colleague)) == (0, 1)
