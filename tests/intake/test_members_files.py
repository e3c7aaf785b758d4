import pytest
from celery.exceptions import SoftTimeLimitExceeded
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connections
from django.urls import reverse

from core import queueing, texts
from core.files.source import Options, Source
from core.loads import services, tasks
from core.loads.kinds import Tally
from core.loads.models import Load
from core.refusals import Forbidden, Refusal
from core.roles import Role
from kase_portal.celery import app
from tests.files.samples import workbook
from tests.intake.files import load
from tests.intake.test_loads import CONTENT, applying
from tests.support.factories import make_member, make_user


@pytest.fixture
def operator(db):
    return make_user(make_member("ZETA"), Role.OPERATOR)


def send(user, kind="clients", content=b"person,resident\nnatural,yes\n"):
    return services.submit(kind, SimpleUploadedFile("a.csv", content), user, Options(), preview=True)


def test_members_files_go_to_a_queue_of_their_own(operator, monkeypatch, exchange_clock):
    queues = []
    monkeypatch.setattr(
        tasks, "enqueue", lambda task, pk: queues.append(app.amqp.router.route({}, task.name)["queue"].name)
    )
    exchange_clock.set("2025-04-07 12:00")
    send(operator)
    send(make_user(), "trades")
    exchange_clock.set("2025-04-07 12:01")
    tasks.pick_up_strays()
    assert queues == ["members", "celery"] * 2


def test_a_member_can_keep_neither_large_files_nor_many(operator):
    with pytest.raises(Refusal, match="larger than 2 MB"):
        send(operator, content=b"a" * (2 * 2**20 + 1))
    sent = [send(operator) for _ in range(10)]
    with pytest.raises(Refusal, match="You have 10 files"):
        send(operator)
    services.discard(sent[0], operator)
    assert send(operator).state == "checking"


def test_staff_discard_a_members_file_but_do_not_confirm_it(operator, client):
    sent, officer = send(operator), make_user(None, Role.MEMBERSHIP)
    with pytest.raises(Forbidden):
        services.confirm(sent, officer)
    client.force_login(officer)
    discard = reverse("admin:loads_load_discard", args=[sent.pk])
    assert discard in client.get(sent.get_absolute_url()).text
    client.post(discard)
    assert Load.objects.get().state == "discarded"


def test_discarding_stops_the_reading(transactional_db, monkeypatch):
    batches = []

    def be_discarded(table, sender):
        other = connections.create_connection("default")
        for batch in table.batches():
            batches.append(batch)
            with other.cursor() as cursor:
                cursor.execute("UPDATE loads_load SET state = 'discarded'")
            other.close()
        return Tally(2)

    applying(monkeypatch, be_discarded)
    monkeypatch.setattr("core.loads.progress.EVERY_SECONDS", 0)
    monkeypatch.setattr("core.files.tables.BATCH_ROWS", 1)
    with queueing.suspended():
        assert (load(CONTENT).state, len(batches)) == ("discarded", 1)


def test_a_load_names_the_sheets_that_it_did_not_read(market):
    book = workbook([line.split(",") for line in CONTENT.splitlines()], [["Notes"]])
    done = services.load_now("trades", Source(book))
    assert (done.stored, list(map(texts.show, done.facts[-1]))) == (
        2,
        ["Sheets that were not read", "Sheet2"],
    )


def test_every_task_has_a_time_limit_and_a_load_that_meets_it_fails(market, monkeypatch):
    def overrun(table, sender):
        raise SoftTimeLimitExceeded

    app.finalize()
    assert all(0 < task.soft_time_limit < task.time_limit < 3600 for task in app.tasks.values())
    applying(monkeypatch, overrun)
    assert "took too long" in texts.show(load(CONTENT).reason)
