"""Reports from their bytes to the books, and the hold on the session. These need no FIX engine."""

from decimal import Decimal

import pytest
from django.urls import reverse

from clearing import intake
from clearing.fix import links, reading, taking
from clearing.fix.models import Link, Report
from clearing.fix.reading import Dialect, Place
from clearing.market import days
from clearing.models import Trade
from core import clock, texts
from core.models import Alert
from core.refusals import Refusal
from tests.pages.conftest import signed_in, words
from tests.support.books import assert_verifies
from tests.support.clock import almaty
from tests.support.factories import api_client, make_user
from tests.support.market import make_series, make_trader
from tests.support.scenes import scene

SERIES, BY_MATCH_ID = "F_USDKZT2506", Dialect(trade_id=880)
SIDES = "54=1|1=ALFA|54=2|1=BETA"


def message(head, sides=SIDES, encoding="utf-8"):
    """A tag in `head` overrides the usual one."""
    usual = f"55={SERIES}|32=10|31=501|75=20250407|60=20250407-06:00:00"
    return f"35=AE|{head}|{usual}|552=2|{sides}|".replace("|", "\x01").encode(encoding)


@scene
def _link(exchange_clock):
    make_series(SERIES)
    make_trader("ALFA", clients=["C1"]), make_trader("BETA")
    exchange_clock.run_to("2025-04-07 12:00")
    return links.register("FIX.4.4:CLEARING->EXCHANGE")


@pytest.fixture
def link(db, exchange_clock):
    return _link(exchange_clock)


def take(link, *messages, dialect=Dialect()):  # noqa: B008
    sent = [each if isinstance(each, bytes) else message(each) for each in messages]
    return [outcome.refusal.code if outcome.refusal else "ok" for outcome in taking.take(link, dialect, sent)]


def standing():
    return dict(Trade.objects.filter(state="reported").values_list("pk", "price"))


def test_a_report_is_the_same_trade_as_a_files_row(link):
    assert take(link, message("571=T1|31=501.070|32=10.0", "54=2|1=BETA|54=1|1=ALFA/C1")) == ["ok"]
    row = ("T1", almaty("2025-04-07 11:00"), SERIES, "ALFA/C1", "BETA", 10, Decimal("501.07"))
    assert intake.report_trade(*row).known == 1


def test_the_tags_and_the_encoding_are_settings(link):
    sides = "54=1|448=X|452=1|448=ALFA|452=4|1=C1|354=7|355=|1=BETA|54=2|448=BETA|452=4"
    dialect = Dialect(17, 48, Place(448, "4"), Place(1))
    for encoding in ("cp1251", "utf-8"):
        assert take(link, message(f"571=R|17=Сделка|55=x|48={SERIES}", sides, encoding), dialect=dialect) == [
            "ok"
        ]
    assert [(each.pk, each.buyer.code, each.seller.code) for each in Trade.objects.all()] == [
        ("Сделка", "ALFA/C1", "BETA")
    ]


def test_each_bad_report_is_refused_with_its_cause_and_the_rest_are_stored(link):
    cases = {
        "571=A": "ok",
        "571=A|32=11": "conflict",
        "571=B|31=501.0000000000000000001": "off_tick",
        "571=C|31=5e2": "fix_bad_value",
        "571=C|31=" + "9" * 39: "bad_price",
        "571=D|32=1.5": "fix_bad_value",
        "571=E|32=0": "bad_quantity",
        "571=F|55=NO\0SUCH": "unknown_series",
        "571=G|60=20250407-20:00:00": "fix_day",
        "571=H|60=20250431-06:00:00": "fix_bad_value",
        "571=I|487=1|150=G": "fix_action",
        "571=J|856=1": "fix_action",
        "571=K|487=1|572=NONE": "unknown_trade",
        "571=" + "L" * 300: "bad_id",
        "58=no id": "fix_missing_tag",
        message("571=M", "54=1|1=ALFA"): "fix_sides",
        message("571=N", "54=1|1=ALFA|54=2"): "fix_sides",
        "571=O|60=20250407-06:00:00.123456789": "ok",
    }
    for _twice in range(2):
        assert take(link, *cases) == list(cases.values())
    assert set(standing()) == {"A", "O"}
    assert Report.objects.count() == len(cases)
    assert Alert.objects.filter(key__startswith="fix:").count() == len(set(cases.values())) - 1


def test_a_refused_report_is_answered_in_ascii_and_is_taken_once_its_cause_is_gone(link):
    late = message("571=T1", "54=1|1=GAMA|54=2|1=BETA")
    [outcome] = taking.take(link, Dialect(), [late])
    answer = reading.acknowledgement(outcome.fields, outcome.refusal)
    assert (answer[939], answer[58]) == ("1", "unknown_account: There is no trading account GAMA.")
    assert "report T1 was refused" in texts.show(Alert.objects.get(key__startswith="fix:").message)
    make_trader("GAMA")
    assert (take(link, late), set(standing())) == (["ok"], {"T1"})


@pytest.mark.parametrize(
    ("dialect", "story", "left"),
    [
        (Dialect(), ["571=A", "571=B|487=2|572=A|31=502", "571=C|856=5|572=B|31=503"], {"C": 503}),
        (Dialect(), ["571=A", "571=B|487=2|572=A|31=502", "571=C|856=6|572=A"], {}),
        (Dialect(), ["571=A", "571=A|150=G|31=502", "571=A|150=G|31=503"], {"A~2": 503}),
        (Dialect(), ["571=A", "571=A|150=H"], {}),
        (BY_MATCH_ID, ["571=1|880=T", "571=2|880=T|487=2|31=502", "571=3|880=T|487=2"], {"T~2": 501}),
        (
            BY_MATCH_ID,
            ["571=1|880=T", "571=2|880=T|487=2|572=1|31=502", "571=3|880=T|487=2|572=2"],
            {"T~2": 501},
        ),
        (BY_MATCH_ID, ["571=1|880=T", "571=2|487=2|572=1|31=502", "571=3|487=1|572=2"], {}),
        # Refused reports, put right or left as they are.
        (Dialect(), ["571=A|31=501.001", "571=B|487=2|572=A"], {"B": 501}),
        (Dialect(), ["571=A|32=1.5", "571=B|487=2|572=A"], {"B": 501}),
        (BY_MATCH_ID, ["571=1|880=T|31=501.001", "571=2|880=T|487=2"], {"T": 501}),
        (Dialect(), ["571=A", "571=B|487=2|572=A|31=501.001"], {"A": 501}),
        (Dialect(), ["571=A", "571=B|487=2|572=A|31=501.001", "571=C|487=2|572=B|31=502"], {"C": 502}),
        (Dialect(), ["571=A", "571=B|487=2|572=A|32=1.5", "571=C|487=2|572=B|31=502"], {"C": 502}),
        (Dialect(), ["571=A", "571=B|487=1|572=A", "571=C|487=2|572=A"], {}),
    ],
)
def test_cancellations_and_corrections_come_out_the_same_when_the_day_is_sent_again(
    link, dialect, story, left
):
    for _twice in range(2):
        take(link, *story, dialect=dialect)
        assert standing() == left
    assert Report.objects.count() == len(story)


def test_a_refused_trade_that_was_then_cancelled_does_not_come_back(link):
    late = message("571=A", "54=1|1=GAMA|54=2|1=BETA")
    assert take(link, late, "571=B|487=1|572=A") == ["unknown_account", "ok"]
    make_trader("GAMA")
    assert (take(link, late), standing()) == (["fix_overtaken"], {})


def test_a_link_that_is_down_at_the_close_holds_the_session_until_it_is_heard(link, exchange_clock):
    day = clock.today()
    take(link, "571=A", "571=B|487=2|572=A|31=502")
    links.note_heard(link, almaty("2025-04-07 15:29"))
    exchange_clock.run_to("2025-04-07 16:00")
    assert not days.is_cleared(day)
    assert "has not been heard" in words(signed_in(make_user()).get("/admin/"))
    links.note_heard(link, clock.now())
    exchange_clock.run_to("2025-04-07 16:01")
    assert days.is_cleared(day)
    assert take(link, "571=A", "571=C", "571=D|487=1|572=B") == ["ok", "day_cleared", "day_cleared"]
    assert_verifies()


def test_only_staff_can_vouch_for_a_day_on_which_the_link_never_came_back(link, exchange_clock):
    day = clock.today()
    links.note_heard(link, almaty("2025-04-08 16:00"))
    assert links.holds(day)
    days.declare_complete(day)
    assert not links.holds(day)


def test_staff_and_monitors_see_the_link_and_a_killed_gateway(link, exchange_clock, client, settings):
    settings.METRICS_TOKEN, staff = "token", signed_in(user := make_user())

    def seen():
        metrics = client.get("/metrics", headers={"Authorization": "Bearer token"}).content.decode()
        [listed] = api_client(user).get("/api/v1/staff/fix-links/").json()["results"]
        return f'kase_fix_link_up{{link="{link}"}} 1.0' in metrics, listed["state"]

    links.note_state(link, Link.State.UP)
    take(link, "571=<b>|31=0.001")
    assert seen() == (True, "up")
    assert "Connected" in words(staff.get("/admin/"))
    assert "571=&lt;b&gt;" in words(
        staff.get(reverse("admin:fix_report_change", args=[Report.objects.get().pk]))
    )
    with pytest.raises(Refusal, match="gateway first"):
        links.retire(link, "Too soon")

    exchange_clock.set("2025-04-07 12:01")
    assert seen() == (False, "down")
    assert "The gateway is not running" in words(staff.get("/admin/"))
    staff.post(reverse("admin:fix_link_retire", args=[link.pk]), {"reason": "We load files now"})
    assert not links.holds(clock.today())
    links.register(link.name)
    assert links.holds(clock.today())
