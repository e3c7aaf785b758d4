import io
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import OperationalError, connections
from django.urls import reverse

from clearing.market import days
from clearing.models import Trade
from core import queueing
from core.files import limits
from core.files.source import Options
from core.loads import running, services, tasks
from core.loads.kinds import KINDS, Tally
from core.loads.models import Load, Part
from core.loads.selectors import unfinished
from core.models import Alert
from core.roles import Role
from tests.files.samples import CLEAN
from tests.files.test_tables import RUSSIAN
from tests.intake.files import load, trade, trades
from tests.support.factories import api_client, make_user

CONTENT = trades(trade(1), trade(2))


def upload(content=CONTENT):
    return SimpleUploadedFile("trades.csv", content.encode())


def submit(*, preview):
    return services.submit("trades", upload(), make_user(), Options(), preview=preview)


def work():
    """What the workers would do."""
    for each in Load.objects.all():
        tasks.run_load(each.pk)
    return Load.objects.first()


def applying(monkeypatch, apply):
    monkeypatch.setitem(KINDS, "trades", replace(KINDS["trades"], apply=apply))


def test_staff_see_a_preview_and_nothing_is_stored_until_they_confirm(market, client):
    client.force_login(make_user())
    page = client.post(reverse("admin:load_upload"), {"kind": "trades", "file": upload()}, follow=True)
    assert "Being checked" in page.text
    assert page["Refresh"]

    previewed = work()
    assert (previewed.state, previewed.stored, Trade.objects.count()) == ("previewed", 2, 0)
    assert "ALFA/C1" in client.get(previewed.get_absolute_url()).text

    client.post(reverse("admin:loads_load_confirm", args=[previewed.pk]))
    assert (work().state, Trade.objects.count(), Part.objects.count()) == ("loaded", 2, 0)


def test_faults_are_shown_as_text(market, client):
    refused = load(trades(trade(1, buyer="<B>X")))
    client.force_login(make_user(None, Role.AUDITOR))
    assert "no trading account &lt;B&gt;X" in client.get(refused.get_absolute_url()).text
    assert "Faults found: 1" in client.get(reverse("admin:loads_load_changelist")).text


def test_a_kind_needs_its_role(market, client):
    submit(preview=True)
    client.force_login(make_user(None, Role.RISK))
    client.post(reverse("admin:loads_load_confirm", args=[work().pk]))
    client.post(reverse("admin:load_upload"), {"kind": "trades", "file": upload()})
    assert Load.objects.get().state == "previewed"


def test_a_file_is_checked_again_when_it_is_confirmed(market):
    submit(preview=True)
    previewed = work()
    load(trades(trade(2, quantity=9)))
    services.confirm(previewed, previewed.sender)
    work()
    assert (Load.objects.get(pk=previewed.pk).code, Trade.objects.count()) == ("conflict", 1)


def test_the_session_waits_for_a_preview_until_it_lapses(market, exchange_clock):
    exchange_clock.run_to("2025-04-07 15:20")
    submit(preview=True)
    work()
    exchange_clock.run_to("2025-04-07 15:45")
    assert days.last_cleared_day() is None
    exchange_clock.run_to("2025-04-07 15:51")
    exchange_clock.run_to("2025-04-07 15:52")
    assert Load.objects.get().state == "discarded"
    assert days.last_cleared_day() is not None
    assert Alert.objects.filter(key__startswith="load:", cleared_at=None).exists()


def test_a_load_whose_task_was_lost_is_picked_up(market, exchange_clock, django_capture_on_commit_callbacks):
    lost = submit(preview=False)
    assert running.strays() == []
    exchange_clock.set("2025-04-07 12:01")
    with django_capture_on_commit_callbacks(execute=True):
        tasks.pick_up_strays()
    assert (Load.objects.get(pk=lost.pk).state, Trade.objects.count()) == ("loaded", 2)


def test_a_load_that_keeps_dying_is_failed_and_frees_the_session(market, monkeypatch):
    def die(table, sender):
        raise OperationalError

    applying(monkeypatch, die)
    submit(preview=False)
    for _attempt in range(running.MOST_ATTEMPTS):
        with pytest.raises(OperationalError):
            work()
        assert unfinished("trades")
    assert work().state == "failed"
    assert not unfinished("trades")
    assert Alert.objects.filter(key__startswith="load:").exists()


def test_a_stopped_command_is_not_finished_by_a_worker(market, monkeypatch):
    def stop(table, sender):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        applying(patch, stop)
        load(CONTENT)
    assert (work().state, Trade.objects.count()) == ("failed", 0)


def test_others_see_progress_and_leave_a_running_load_alone(transactional_db, monkeypatch):
    seen = []

    def look_from_outside(table, sender):
        list(table.rows())
        other = connections.create_connection("default")
        with other.cursor() as cursor:
            is_free = "pg_try_advisory_xact_lock(hashtextextended('load:' || id, 0))"
            cursor.execute(f"SELECT rows_read, {is_free} FROM loads_load")
            seen.append(cursor.fetchone())
        other.close()
        return Tally(2)

    applying(monkeypatch, look_from_outside)
    monkeypatch.setattr("core.loads.progress.EVERY_SECONDS", 0)
    with queueing.suspended():
        assert load(CONTENT).state == "loaded"
    assert seen == [(2, False)]


def test_the_api_takes_a_file_and_shows_a_sender_its_own_loads(market):
    others = load(trades(trade(9)))
    client = api_client(make_user(None, Role.TRADING_SYSTEM))
    sent = client.post("/api/v1/loads/", {"kind": "trades", "file": upload(), "preview": True}, "multipart")
    url = f"/api/v1/loads/{sent.json()['id']}/"
    work()
    assert (sent.status_code, client.get(url).json()["first_rows"][1][0]) == (202, "1")
    assert client.post(f"{url}confirm/").status_code == 202
    work()
    assert [(each["state"], each["stored"]) for each in client.get("/api/v1/loads/").json()["results"]] == [
        ("loaded", 2)
    ]
    assert client.post(f"{url}discard/").json()["code"] == "wrong_state"
    assert client.get(f"/api/v1/loads/{others.pk}/").status_code == 404


def test_a_file_past_the_limit_is_not_kept(market, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    response = api_client(make_user()).post(
        "/api/v1/loads/", {"kind": "trades", "file": upload()}, "multipart"
    )
    assert (response.status_code, response.json()["code"], Load.objects.count()) == (413, "file_too_large", 0)


def test_check_prints_the_rows_as_understood_without_a_database(tmp_path):
    (tmp_path / "day.csv").write_bytes(RUSSIAN.encode("cp1251"))
    output = io.StringIO()
    call_command("load", "trades", tmp_path / "day.csv", "--check", stdout=output)
    assert output.getvalue() == CLEAN


def test_the_command_loads_or_lists_the_faults(market, tmp_path):
    path, output = tmp_path / "day.csv", io.StringIO()
    path.write_text(CONTENT + trade(3, price="0.001"))
    with pytest.raises(CommandError, match=r"Row 4, column “price”: The price 0\.001 is not a multiple"):
        call_command("load", "trades", path)
    path.write_text(CONTENT)
    call_command("load", "trades", path, stdout=output)
    assert output.getvalue() == "Loaded day.csv: 2 new, 0 already known.\n"
    with pytest.raises(CommandError, match="No such file"):
        call_command("load", "trades", tmp_path / "none.csv")
