from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from core import clock
from core.refusals import Refusal
from core.states import advance
from kase_portal.drills import playing, services
from kase_portal.drills.models import Drill
from members.models import Member
from tests.support.factories import make_user

SCENARIO = """title: Проба
start: 2025-04-07
members:
  ALFA: {margin: '100'}
steps:
- at: 2025-04-07 09:00
  expect:
    ALFA: {status: active, margin: '101'}
""".encode()


@pytest.fixture
def send(db, client):
    client.force_login(make_user())

    def post(content=None, **entries):
        upload = {"upload": SimpleUploadedFile("mine.yaml", content)} if content else {}
        return client.post(reverse("admin:drills_drill_run"), {**entries, **upload})

    return post


def test_an_uploaded_drill_is_played_apart_and_its_result_shown(send, client):
    page = send(SCENARIO).url
    assert client.get(page)["Refresh"]

    playing.play(Drill.objects.get().pk)

    drill = Drill.objects.get()
    assert (drill.state, [outcome["ok"] for outcome in drill.outcomes]) == ("differed", [True, False])
    assert "What did not hold" in client.get(page).text
    assert client.get(reverse("admin:drills_file", args=[drill.pk])).content == SCENARIO
    assert not Member.objects.exists()


def test_a_malformed_file_is_refused_with_its_line(send):
    refused = send(SCENARIO.replace(b"status", b"stats"))

    assert "8" in refused.context["form"].non_field_errors()[0]
    assert "Either pick" in send().text
    assert not Drill.objects.exists()


def test_a_shipped_scenario_can_be_picked_and_only_one_plays_at_a_time(send):
    send(shipped="default-two-members.yaml")

    assert Drill.objects.get().title.startswith("One member cures")
    with pytest.raises(Refusal, match="still playing"):
        services.request_drill("second.yaml", SCENARIO)


def test_an_interrupted_drill_is_queued_again_and_in_the_end_given_up(db):
    drill = services.request_drill("mine.yaml", SCENARIO)
    states = []
    for _attempt in range(services.MOST_ATTEMPTS):
        advance(drill, "start", clock.now() - timedelta(seconds=1))
        services.retry_lost(services.next_retry())
        states.append(Drill.objects.get().state)

    assert states == ["queued", "queued", "broken"]
    assert services.next_retry() is None
