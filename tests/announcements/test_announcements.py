from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core import deadlines, texts
from core.models import ForceMajeure
from core.refusals import Refusal
from core.roles import Role
from members.announcements import force_majeure, funds, publishing
from members.announcements.models import Announcement
from members.announcements.rule_settings import CERTIFICATE_DAYS
from members.approvals import services, setting_changes
from members.models import Member
from tests.support.clock import almaty
from tests.support.factories import make_member, make_user
from tests.support.market import make_trader, make_type

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("exchange_clock")]


def confirm(client, url, entries):
    return client.post(
        url, {**entries, "_reviewed": client.post(url, entries).context["reviewed"]}, follow=True
    )


@pytest.mark.parametrize(
    ("kind", "too_soon", "in_time", "clause"),
    [
        # 1, 7 and 9 May are holidays.
        ("rules", date(2025, 5, 14), date(2025, 5, 15), "CR 2.2"),
        ("funds", date(2025, 5, 7), date(2025, 5, 8), "FR 4"),
    ],
)
def test_notice_periods(exchange_clock, kind, too_soon, in_time, clause):
    exchange_clock.set("2025-04-28 23:30")
    for day in (too_soon, None):
        with pytest.raises(Refusal) as caught:
            publishing.publish(kind, "Change", "Text", day)
        assert (caught.value.code, caught.value.clause) == ("short_notice", clause)
    assert publishing.publish(kind, "Change", "Text", in_time).clause == clause


def test_members_are_told_once_and_former_members_not_at_all():
    member = make_member()
    repo_only = make_member("BETA", status=Member.Status.APPLICANT)
    gone = make_member("GAMA", status=Member.Status.LEFT, repo_admitted=False)
    for _twice in range(2):
        publishing.publish("general", "100% sure %(x)s", "Text", key="k")
    assert [firm.notices.count() for firm in (member, repo_only, gone)] == [1, 1, 0]
    assert str(member.notices.get()) == "100% sure %(x)s"


def test_the_public_sees_only_what_is_public(client):
    private = publishing.publish("general", "For members", "Text", is_public=False)
    public = publishing.publish("general", "For all", "<script>x</script>")
    lists = ("/public/", "/announcements/", "/api/v1/announcements/")
    for path in lists:
        assert "For all" in client.get(path).text
        assert "For members" not in client.get(path).text
    assert client.get(private.get_absolute_url()).status_code == 404
    assert client.get(reverse("api:announcement", args=[private.pk])).status_code == 404
    assert "&lt;script&gt;x" in client.get(public.get_absolute_url()).text
    client.force_login(make_user(make_member()))
    assert all("For members" in client.get(path).text for path in ("/", *lists[1:]))


def test_staff_publish_and_withdraw_until_it_is_in_force(client, exchange_clock):
    member = make_member()
    client.force_login(make_user())
    url = reverse("admin:announcements_announcement_publish")
    entries = {
        "kind": "rules",
        "title": "New",
        "body": "Text",
        "effective_on": "2025-04-18",
        "is_public": "on",
    }
    assert "CR 2.2" in str(client.post(url, entries).context["form"].errors)
    for _twice in range(2):
        assert confirm(client, url, {**entries, "effective_on": "2025-04-21"}).status_code == 200
    first, second = Announcement.objects.all()
    assert publishing.withdraw(first, "Twice").state == "withdrawn"
    assert str(member.notices.first()) == "Withdrawn: New"
    exchange_clock.set("2025-04-21 00:00")
    with pytest.raises(Refusal):
        publishing.withdraw(second, "Late")


def test_a_rulebooks_figure_changes_only_with_notice(exchange_clock):
    maker, checker, day = make_user(), make_user(), date(2025, 4, 21)
    with pytest.raises(Refusal, match="CR 2.2"):
        setting_changes.prepare(maker, CERTIFICATE_DAYS, "8", date(2025, 4, 18), "Minute 1")
    services.approve(setting_changes.prepare(maker, CERTIFICATE_DAYS, "8", day, "Minute 1"), checker)
    announced = Announcement.objects.get(effective_on=day)
    assert "from 7 to 8" in texts.show(announced.body)

    exchange_clock.set("2025-04-18 10:00")
    with pytest.raises(Refusal, match="CR 2.2"):
        setting_changes.prepare(maker, CERTIFICATE_DAYS, "9", date(2025, 4, 20), "x", announcement=announced)
    services.approve(
        setting_changes.prepare(maker, CERTIFICATE_DAYS, "9", day, "x", announcement=announced), checker
    )
    assert (CERTIFICATE_DAYS.on(day), Announcement.objects.count()) == (9, 1)


def test_fund_totals_are_public_and_name_no_member(client):
    make_type()
    make_trader("ALFA"), make_trader("BETA")
    totals = client.get("/api/v1/fund-totals/").json()
    assert (totals["reserve_fund"], totals["guarantee_funds"]) == ("0.00", {"USDKZT": "4000000.00"})
    page = client.get("/public/").text
    assert "Guarantee fund, USDKZT" in page
    assert "ALFA" not in page


def test_force_majeure_stops_deadlines_and_members_hear_of_both_ends(client, exchange_clock):
    member, due, since = make_member(), almaty("2025-04-07 12:00"), almaty("2025-04-04 16:00")
    client.force_login(make_user())
    entries = {
        "ground": "payment_system",
        "began_at": "2025-04-07T07:00",
        "description": "Payments are down.",
    }
    confirm(client, reverse("admin:core_forcemajeure_declare"), entries)
    period = ForceMajeure.objects.get()
    assert deadlines.moved(due, since) is None
    assert force_majeure.certificate_due(period) == date(2025, 4, 14)
    assert "deadlines stand still" in client.get("/public/").text

    exchange_clock.set("2025-04-07 11:00")
    client.post(reverse("admin:core_forcemajeure_end", args=[period.pk]), {"ended_at": "2025-04-07T10:30"})
    client.post(reverse("admin:core_forcemajeure_add_evidence", args=[period.pk]), {"evidence": "Letter 17"})
    assert deadlines.moved(due, since) == almaty("2025-04-07 15:30")
    assert member.notices.count() == 2
    assert force_majeure.certificate_due(ForceMajeure.objects.get()) is None
    assert "Letter 17" not in client.get("/api/v1/force-majeure/").text
    with pytest.raises(Refusal, match="already ended"):
        force_majeure.end(period, almaty("2025-04-07 11:00"))


@pytest.mark.parametrize(
    "change",
    [
        {"began_at": "2025-04-07T08:01"},
        {"began_at": "0001-01-01T00:00"},
        {"ended_at": "9999-12-31T23:59"},
        {"ended_at": "2025-04-07T07:00"},
        {"evidence": " "},
    ],
)
def test_a_bad_declaration_is_refused(client, change):
    client.force_login(make_user(None, Role.RISK))
    entries = {"ground": "event", "began_at": "2025-04-07T07:00", "description": "Flood", "evidence": "No. 4"}
    assert client.post(reverse("admin:core_forcemajeure_declare"), entries | change).context["form"].errors


def test_a_changed_contribution_is_announced_in_time_or_refused():
    make_type()
    member, amounts = make_trader(), (Decimal(2_000_000), Decimal(3_000_000))
    with pytest.raises(Refusal, match="FR 4"):
        funds.announce_contribution("USDKZT", *amounts, date(2025, 4, 16))
    funds.announce_contribution("USDKZT", *amounts, date(2025, 4, 17))
    assert str(member.notices.first()) == "New guarantee contribution for USDKZT"
