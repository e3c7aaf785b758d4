from clearing.money import margin_calls
from members.announcements.models import ForceMajeureNotice
from members.approvals import services
from tests.support.clock import almaty
from tests.support.factories import api_client, make_user

NOTICE = {"began_at": "2025-04-07 16:00", "expected_end": "2025-04-08 12:00", "description": "A flood"}


def test_an_accepted_notice_holds_the_members_own_deadline_until_it_ends(shock, exchange_clock, client):
    client.force_login(make_user(shock.zeta))
    client.post("/force-majeure/new/", NOTICE)
    notice, call = ForceMajeureNotice.objects.get(), margin_calls.open_call(shock.zeta)
    address = f"/api/v1/staff/force-majeure-notices/{notice.pk}/accept/"
    assert api_client(make_user()).post(address, {"reason": "Certificate seen"}).status_code == 200
    assert call.deadline == almaty("2025-04-08 10:00")

    services.approve(services.pending().get(), make_user())
    exchange_clock.run_to("2025-04-08 11:00")
    assert (shock.status(), call.deadline) == ("active", None)
    assert api_client(make_user(shock.alfa)).get("/api/v1/force-majeure-notices/").json()["results"] == []
    assert api_client(make_user()).get("/api/v1/force-majeure/").json()["results"] == []

    client.post(f"/force-majeure/{notice.pk}/end/", {"ended_at": "2025-04-07 20:00"})
    assert margin_calls.open_call(shock.zeta).deadline == almaty("2025-04-08 14:00")


def test_a_refused_notice_moves_nothing(shock, client):
    program = api_client(make_user(shock.zeta))
    sent = {**NOTICE, "key": "one"}
    first, again = (program.post("/api/v1/force-majeure-notices/", sent).json() for _time in range(2))
    client.force_login(make_user())
    client.post(f"/admin/announcements/forcemajeurenotice/{first['id']}/do/refuse/", {"reason": "No proof"})

    assert (again["id"], ForceMajeureNotice.objects.get().state) == (first["id"], "refused")
    assert margin_calls.open_call(shock.zeta).deadline == almaty("2025-04-08 10:00")
