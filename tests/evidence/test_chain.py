import re
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import Error, connection, transaction
from django.urls import reverse

from core import audit, clock, texts
from core.models import Alert
from core.roles import Role
from core.verification import verify
from members import ledger, mail
from members.evidence import chain
from members.evidence.models import DayHash, Fingerprint
from tests.support.factories import make_member, make_user

pytestmark = pytest.mark.django_db

LAST_EVENT = "id = (SELECT max(id) FROM core_auditevent)"
LAST_LINK = "position = (SELECT max(position) FROM evidence_fingerprint)"


@pytest.fixture
def member():
    member = make_member()
    for number in range(2):
        account = ledger.margin_account(member)
        ledger.move(f"in:{number}", "deposit", "Paid in", ledger.correspondent(), account, Decimal(10))
        audit.record("test", member, "Қосылды", number=number)
    return member


def past_the_guards(statements):
    connection.check_constraints()
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(statements)
        cursor.execute("SET LOCAL session_replication_role = origin")


def found():
    return " | ".join(texts.show(item) for finding in verify() for item in finding.differences)


@pytest.mark.parametrize("chained", [False, True])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        (f"DELETE FROM core_auditevent WHERE {LAST_EVENT}", "deleted: audit event"),
        ("TRUNCATE core_auditevent", "deleted: audit event"),
        ("UPDATE core_auditevent SET actor = 'other'", "altered: audit event"),
        ("UPDATE core_auditevent SET at = at + '1 microsecond'", "altered: audit event"),
        (f"UPDATE core_auditevent SET id = 0 WHERE {LAST_EVENT}", "not in the chain: audit event 0"),
        ("UPDATE members_entry SET value_at = value_at - interval '1 day'", "altered: journal entry"),
        ("UPDATE members_posting SET amount = 2 * amount", "altered: posting"),
        ("DELETE FROM members_posting; DELETE FROM members_entry", "deleted: journal entry"),
        ("UPDATE members_account SET kind = 'guarantee' WHERE kind = 'margin'", "altered: ledger account"),
    ],
)
def test_verify_notices_a_changed_row(member, chained, change, words):
    if chained:
        chain.extend()
    assert found() == ""
    past_the_guards(change)
    assert words in found()


@pytest.mark.parametrize("goes_on", [False, True])
def test_a_row_removed_with_its_link_is_noticed(member, goes_on):
    chain.extend()
    past_the_guards(f"DELETE FROM core_auditevent WHERE {LAST_EVENT}")
    past_the_guards(f"DELETE FROM evidence_fingerprint WHERE {LAST_LINK}")
    if goes_on:
        audit.record("test", member, "Later")
        chain.extend()
    assert ("chain is broken" if goes_on else "end has changed") in found()


def test_the_auditors_hash_shows_up_a_chain_that_was_made_anew(
    exchange_clock, member, settings, mailoutbox, client
):
    settings.EMAIL_ENABLED = True
    auditor, _clerk = make_user(None, Role.AUDITOR), make_user()
    exchange_clock.run_to("2025-04-08 00:00")
    mail.send_pending()
    [message] = mailoutbox
    [kept] = re.findall("[0-9a-f]{64}", message.body)
    assert (message.to, DayHash.objects.get().position) == ([auditor.email], Fingerprint.objects.count())
    client.force_login(auditor)
    page = client.post(reverse("admin:evidence_dayhash_check_hash"), {"kept_hash": kept.upper()}, follow=True)
    assert "The hash is right" in page.text and kept in page.text

    past_the_guards(f"DELETE FROM core_auditevent WHERE {LAST_EVENT}")
    with pytest.raises(CommandError, match="deleted: audit event"):
        call_command("check_hash", kept)
    past_the_guards(
        f"DELETE FROM evidence_fingerprint WHERE {LAST_LINK}; DELETE FROM evidence_head;"
        "UPDATE evidence_fingerprint SET position = NULL, hash = NULL"
    )
    chain.extend()
    assert "no longer leads to the hash" in found()
    past_the_guards("DELETE FROM evidence_dayhash")
    assert found() == ""
    with pytest.raises(CommandError, match="no such hash"):
        call_command("check_hash", kept)


@pytest.mark.parametrize(
    "change",
    [
        "DELETE FROM evidence_fingerprint",
        "UPDATE evidence_fingerprint SET hash = ''",
        "TRUNCATE evidence_dayhash",
        "DELETE FROM evidence_head",
    ],
)
def test_the_database_guards_the_chain(member, change):
    chain.extend()
    with pytest.raises(Error, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(change)


@pytest.mark.django_db(transaction=True)
def test_nobody_waits_for_a_writer_or_for_the_chaining(member):
    def meanwhile(*steps):
        def work():
            try:
                connection.cursor().execute("SET lock_timeout = '2s'")
                for step in steps:
                    step()
            finally:
                connection.close()

        with ThreadPoolExecutor(1) as other:
            other.submit(work).result()

    def write():
        audit.record("test", member, "Written")

    with transaction.atomic():
        write()
        meanwhile(write, chain.extend)
    assert Fingerprint.objects.filter(position=None).count() == 1
    make_user(None, Role.AUDITOR)
    with transaction.atomic():
        chain.close_day(clock.today())
        meanwhile(write)
    chain.extend()
    assert (found(), Fingerprint.objects.filter(position=None).count()) == ("", 0)


def test_staff_hear_when_the_last_auditor_has_gone(exchange_clock, member):
    auditor = make_user(None, Role.AUDITOR)
    chain.close_day(date(2025, 4, 7))
    for day, is_active in ((8, False), (9, True)):
        auditor.is_active = is_active
        auditor.save()
        chain.close_day(date(2025, 4, day))
        assert Alert.objects.filter(cleared_at=None).exists() != is_active
