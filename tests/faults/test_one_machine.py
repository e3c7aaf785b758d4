"""Processes die, double up and fall behind. The tests share one site, and each takes a fresh database."""

from collections import Counter
from contextlib import ExitStack, contextmanager
from datetime import date
from functools import cache

import psutil
import pytest
from django.db import connection

from clearing.defaults.models import Default
from clearing.models import Certificate, CertificateFile, Session
from core import clock, queueing, timetable
from core.models import Alert, JobRun
from members.models import Member, Notice, NoticeEmail
from tests.faults import story
from tests.faults.mail_server import mail_server
from tests.faults.story import PAYOUT, SESSION, WATERFALL, books, differences
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.clock import almaty
from tests.support.processes import PATIENCE, Site, eventually, is_gone, wait_until

TICK = "core.tasks.run_timetable"
# A stress test waits, with an alert, for its session, and is passed over if the next one overtakes it.
DEPEND_ON_WHICH_LANE_LEADS = {"Alert", "StressRun", "ShockResult"}


@pytest.fixture(scope="module")
def shared_site(tmp_path_factory, embedded_postgres, django_db_blocker):
    with django_db_blocker.unblock():
        story.write_templates(embedded_postgres)
    with ExitStack() as stack:
        site = Site(tmp_path_factory.mktemp("faults"), embedded_postgres, stack, django_db_blocker)
        site.mail = stack.enter_context(mail_server())
        site.env |= site.mail.env
        site.first_worker = site.worker(processes=1)
        yield site


@pytest.fixture
def site(shared_site):
    """With everything running, whatever the last test left."""
    shared_site.postgres.start()
    for process in (shared_site.broker, shared_site.first_worker):
        if not process.is_running():
            process.start()
    return shared_site


@contextmanager
def market(site, template):
    site.reset(template)
    site.mail.received.clear()
    with site.database():
        yield


def keep_sending(site, task, until):
    """As beat does, only more often."""

    def is_enough():
        site.send(task)
        return wait_until(until, 1, 0.1)

    eventually(is_enough, f"{task} to do its work")


def finish(site, without=()):
    """Lets the workers do all that is due, and returns the books and the mail."""
    keep_sending(site, TICK, until=story.nothing_is_due)
    keep_sending(site, "members.tasks.send_emails", until=lambda: not NoticeEmail.objects.exists())
    return books(without), Counter((to, story.unnumbered(subject)) for to, subject in site.mail.received)


@cache
def undisturbed(site, work):
    with market(site, work.template):
        notices = Notice.objects.count()
        site.set_time(work.hour)
        after, mail = finish(site)
        assert work.is_done()
        assert mail.total() == Notice.objects.count() - notices > 0
    return after, mail


@pytest.mark.parametrize("victim", ["first_worker", "broker", "postgres"])
@pytest.mark.parametrize("work", [SESSION, WATERFALL, PAYOUT], ids=lambda work: work.template)
def test_work_that_is_cut_short_finishes_once(site, work, victim):
    expected_books, expected_mail = undisturbed(site, work)
    process = getattr(site, victim)
    with market(site, work.template):
        with site.holding(work.table) as stopped:
            site.set_time(work.hour)
            site.send(TICK)
            assert "members_posting" in stopped(), "Money has moved, in a transaction that is still open"
            assert not work.is_done()
            process.kill()

        if victim == "broker":
            # The worker carries on, and what it queues after its commit is lost.
            eventually(work.is_done, "the work to finish without the broker")
            assert NoticeEmail.objects.exists()
        process.start()
        connection.close()

        found_books, mail = finish(site)
        assert differences(found_books, expected_books) == []
        assert mail == expected_mail
        assert_books_hold()
        assert_verifies()


def test_a_busy_worker_outlasts_the_broker_and_the_database_dying_together(site):
    expected = undisturbed(site, PAYOUT)
    with market(site, PAYOUT.template):
        failures = site.first_worker.output.count("raised unexpected")
        with site.holding(PAYOUT.table) as stopped:
            site.set_time(PAYOUT.hour)
            site.send(TICK)
            stopped()
            site.broker.kill()
            site.postgres.kill()
        eventually(lambda: site.first_worker.output.count("raised unexpected") > failures, "the task to fail")
        site.postgres.start()
        site.broker.start()
        connection.close()
        assert finish(site) == expected


def test_documents_that_fill_every_process_do_not_hold_up_the_timetable(site):
    with market(site, PAYOUT.template):
        with site.holding("clearing_certificatefile") as stopped:
            site.send("clearing.tasks.prepare_session_files", Session.objects.latest("day").pk)
            stopped()
            site.set_time(PAYOUT.hour)
            keep_sending(site, TICK, until=PAYOUT.is_done)
            assert not CertificateFile.objects.exists()
        eventually(lambda: CertificateFile.objects.count() == 2 * Member.objects.count(), "the documents")
        finish(site)


def test_two_beats_and_two_workers_catch_up_three_days_once_and_in_order(site):
    """Down from Tuesday night, with a margin call due on Wednesday morning, until Friday evening."""
    back = "2025-04-11 18:30"
    second_worker = site.worker(processes=1, wait=False)
    with market(site, PAYOUT.template), queueing.suspended(), clock.frozen(almaty(back)):
        timetable.run_due()
        done_alone = books(DEPEND_ON_WHICH_LANE_LEADS)

    workers = [site.first_worker, second_worker.wait_until_ready()]

    def failed_jobs():
        return [line for worker in workers for line in worker.errors() if "core.timetable" in line]

    failed_earlier = failed_jobs()

    def ticks_ended():
        lines = (line for worker in workers for line in worker.output.splitlines())
        return sum(TICK in line and "succeeded" in line for line in lines)

    with market(site, PAYOUT.template), ExitStack() as stack:
        notices = Notice.objects.count()
        with site.holding(SESSION.table) as stopped:
            site.set_time(back)
            beats = [site.beat(wait=False) for _ in range(2)]
            for process in (*beats, second_worker):
                stack.callback(process.kill)
            stopped()
            eventually(lambda: all(TICK in beat.output for beat in beats), "both beats to tick")
            # While one process is inside Wednesday's session, the others come, find it taken, and go.
            ended = ticks_ended()
            keep_sending(site, TICK, until=lambda: ticks_ended() >= ended + 2)
            assert not SESSION.is_done()
        found_books, mail = finish(site, DEPEND_ON_WHICH_LANE_LEADS)

        assert differences(found_books, done_alone) == []
        assert mail.total() == Notice.objects.count() - notices
        assert failed_jobs() == failed_earlier
        futures = [name for name, job in timetable.JOBS.items() if job.lane == "futures"]
        hours = list(JobRun.objects.filter(job__in=futures).order_by("pk").values_list("due_at", flat=True))
        assert hours == sorted(hours)
        zeta = Certificate.objects.filter(member__code="ZETA").order_by("pk")
        assert [each.session.day for each in zeta] == [date(2025, 4, day) for day in range(7, 12)]

        # With the portal up, ZETA was liquidated on Wednesday.
        assert set(Member.objects.values_list("status", flat=True)) == {"active"}
        assert not Default.objects.exists()
        assert Alert.objects.filter(key="defaults:downtime", cleared_at=None).exists()
        assert not Alert.objects.filter(key__startswith="timetable:", cleared_at=None).exists()
        assert_verifies()


def test_the_worker_role_ends_whole_when_half_of_it_dies(site):
    role = psutil.Process(site.first_worker.popen.pid)
    family = role.children(recursive=True)
    role.children()[0].kill()
    assert site.first_worker.popen.wait(PATIENCE) == 1
    eventually(lambda: all(map(is_gone, family)), "the rest of the role to end")
