"""One person can't change what members' margins, limits and last days rest on."""

from datetime import date
from decimal import Decimal

import pytest

from clearing.defaults.models import EarlyEnd
from clearing.market.live import margin_model, market_on
from clearing.models import ContractType, Series, SeriesTerms, SpreadRate
from clearing.terms.edits import changes_of
from core import clock, stage
from core.admin import admin_url, list_url
from core.models import Decision
from core.refusals import Refusal
from members.approvals import services
from members.approvals.models import Approval
from members.models import User
from tests.pages.conftest import SERIES, signed_in, words
from tests.pages.test_staff_pages import terms
from tests.support.approving import approve_waiting
from tests.support.factories import make_decision, make_user
from tests.support.market import make_series

BOARD, COUNCIL, COMMITTEE = Decision.Body


def under(body):
    return {"decision": make_decision(body).pk} if body else {}


def edit_series(client, body=None, *added, code=SERIES, first=(), **fields):
    series = Series.objects.get(code=code)
    rows = series.terms.order_by("valid_from").values("id", "valid_from", "price_limit", "margin_rate")
    rows = [{name: value for name, value in row.items() if value} for row in rows]
    rows[0].update(first)
    entries = {
        "code": code,
        "contract_type": series.contract_type_id,
        "starting_price": "500",
        "execution_date": series.execution_date,
    }
    sent = entries | fields | under(body) | terms(*rows, *added, initial=len(rows))
    return client.post(admin_url(series), sent)


def edit_type(client, body, day, **figures):
    kind = ContractType.objects.get()
    same = {"guarantee": "2000000", "maintenance_pct": "75", "limit_rule": 2016}
    old = {"id": kind.terms.get().pk, "valid_from": "2025-04-07", **same}
    rows = terms(old, {"valid_from": day, **same, **figures}, initial=1)
    return client.post(admin_url(kind), {"name": "Dollar", "underlying": "currency"} | under(body) | rows)


def rate(day=7):
    return market_on(date(2025, 4, day))[SERIES].margin_rate


def told(member, kind):
    return member.notices.filter(kind=kind).count()


def test_one_person_cannot_cut_a_margin_rate(traded, clerk):
    cut = {"margin_rate": "0.01"}
    assert "needs a decision of the Management Board" in words(edit_series(clerk, first=cut))
    assert "Limits are changed by the Board" in words(edit_series(clerk, COUNCIL, first=cut))
    assert not Approval.objects.exists()

    prepared = edit_series(clerk, BOARD, first=cut)
    approval = Approval.objects.get()
    assert (prepared.url, rate(), told(traded.alfa, "limit_shift")) == (
        approval.get_absolute_url(),
        20_000,
        0,
    )
    with pytest.raises(Refusal, match="another person"):
        services.approve(approval, User.objects.get(username="clerk"))
    shown = words(traded.staff.get(admin_url(approval, "approve")))
    assert all(part in shown for part in ("twice the limit → 0.01 ₸", "2,000,000.00", "For a test"))

    traded.staff.post(admin_url(approval, "approve"))
    assert (rate(), told(traded.alfa, "limit_shift")) == (Decimal("0.01"), 1)

    edit_series(clerk, BOARD, {"valid_from": "2025-04-09", "price_limit": "10"})
    approve_waiting()
    assert (rate(8), rate(9)) == (Decimal("0.01"), 20_000)


def test_the_edit_form_keeps_the_board_from_lowering_a_limit(traded, clerk):
    lower = {"valid_from": "2025-04-08", "price_limit": "5"}
    assert "may only raise" in words(edit_series(clerk, BOARD, lower))
    edit_series(clerk, COMMITTEE, lower)
    approve_waiting()
    assert rate(8) == 10_000


def test_an_approval_lapses_when_the_terms_have_changed_meanwhile(traded, clerk):
    edit_series(clerk, COMMITTEE, first={"price_limit": "12"})
    edit_series(clerk, COMMITTEE, first={"price_limit": "15"})
    with pytest.raises(Refusal, match="Things have changed"):
        approve_waiting()
    assert rate() == 24_000


@pytest.mark.parametrize("day, early_ends", [(date(2025, 4, 8), 1), (date(2025, 9, 15), 0)])
def test_one_clerk_cannot_move_a_held_series_execution(cleared, clerk, day, early_ends):
    cleared.clock.run_to("2025-04-08 09:30")
    for body in (None, BOARD):
        assert "Exchange Council. (CR 25.1)" in words(edit_series(clerk, body, execution_date=day))
    assert "ALFA" in words(clerk.get(edit_series(clerk, COUNCIL, execution_date=day).url))
    assert Series.objects.get().execution_date == date(2025, 6, 16)

    before = cleared.alfa.notices.count()
    approve_waiting()
    assert (Series.objects.get().execution_date, EarlyEnd.objects.count()) == (day, early_ends)
    assert cleared.alfa.notices.count() == before + 1


def test_a_trade_not_yet_cleared_holds_a_series_and_an_unheld_one_moves_at_once(traded, clerk):
    assert "CR 25.1" in words(edit_series(clerk, execution_date="2025-04-07"))
    make_series("FAR")
    assert edit_series(clerk, code="FAR", execution_date="2025-09-15").status_code == 302
    assert Series.objects.get(code="FAR").execution_date == date(2025, 9, 15)
    assert (told(traded.alfa, "new_terms"), Approval.objects.count()) == (1, 0)


def test_a_contribution_does_not_change_without_the_council(traded, clerk):
    for body in (None, BOARD):
        assert "Exchange Council. (FR 13)" in words(edit_type(clerk, body, "2025-04-17", guarantee=5_000_000))
    prepared = edit_type(clerk, COUNCIL, "2025-04-17", guarantee=5_000_000)
    assert "3,000,000.00" in words(clerk.get(prepared.url))
    kind = ContractType.objects.get()
    assert (kind.name, kind.terms.count(), told(traded.alfa, "announcement")) == ("Dollar", 1, 0)
    approve_waiting()
    assert (kind.terms_on(date(2025, 4, 17)).guarantee, told(traded.alfa, "announcement")) == (5_000_000, 1)


def test_maintenance_needs_the_board_and_a_second_person(traded, clerk):
    assert "Board. (CR 14.3)" in words(edit_type(clerk, COUNCIL, "2025-04-08", maintenance_pct=100))
    prepared = edit_type(clerk, BOARD, "2025-04-08", maintenance_pct=100, limit_rule=2010)
    assert "1,500,000.00" in words(clerk.get(prepared.url))
    kind = ContractType.objects.get()
    assert kind.terms.count() == 1
    approve_waiting()
    figures = kind.terms.order_by("valid_from").values_list("maintenance_pct", "limit_rule")
    assert (list(figures), told(traded.beta, "new_terms")) == ([(75, 2016), (100, 2010)], 2)


def test_a_spread_is_added_and_changed_by_two(traded, clerk):
    def spreads():
        return [spread.rate for spread in margin_model(clock.today(), market_on(clock.today())).spreads]

    pair = {"first": Series.objects.get().pk, "second": make_series("FAR").pk, "valid_from": "2025-04-07"}
    add = f"{list_url(SpreadRate)}add/"
    assert "CR 12.3" in words(clerk.post(add, pair | {"rate": "0"}))
    assert "No spread → 5,000.00" in words(
        clerk.post(add, pair | {"rate": "5000"} | under(BOARD), follow=True)
    )
    assert spreads() == []
    approve_waiting()
    row = SpreadRate.objects.get()
    assert clerk.post(admin_url(row), pair | {"rate": ""} | under(BOARD)).status_code == 302
    assert spreads() == [5000]
    approve_waiting()
    assert (spreads(), told(traded.alfa, "new_terms")) == ([], 2)
    assert clerk.post(admin_url(row, "delete"), {"post": "yes"}).status_code == 403
    assert signed_in(make_user(None, "auditor")).get(admin_url(row)).status_code == 200


def test_one_person_lists_a_series_but_not_with_a_cut_rate(traded, clerk):
    listing = {
        "code": "FAR",
        "contract_type": ContractType.objects.get().pk,
        "listed_on": "2025-05-05",
        "execution_date": "2025-09-15",
        "starting_price": "500",
    }
    add, limit = f"{list_url(Series)}add/", {"valid_from": "2025-04-07", "price_limit": "10"}
    assert "below 20,000.00" in words(clerk.post(add, listing | terms(limit | {"margin_rate": "0.01"})))
    assert clerk.post(add, listing | terms(limit)).status_code == 302
    edit_series(clerk, code="FAR", listed_on="2025-05-05", first={"price_limit": "12"})
    assert (SeriesTerms.objects.get(series__code="FAR").price_limit, Approval.objects.count()) == (12, 0)


def test_the_administrator_edits_alone_while_setting_up(traded):
    stage.begin_set_up()
    edit_series(signed_in(make_user(is_superuser=True)), first={"price_limit": "12"})
    assert rate() == 24_000


@pytest.mark.parametrize(
    "after, changes",
    [
        ({1: 10, 10: 20, 20: 20, 15: 20}, []),
        ({1: 10, 10: 30, 20: 20}, [(10, 30)]),
        ({1: 10, 12: 20, 20: 20}, [(10, 10), (12, 20)]),
        ({1: 10, 8: 20, 20: 20}, [(8, 20)]),
        ({1: 10, 3: 15, 5: 15, 7: 10, 10: 20, 20: 20}, [(3, 15), (7, 10)]),
    ],
)
def test_an_edited_table_is_read_as_its_changes(after, changes):
    def rows(limits):
        return [SeriesTerms(valid_from=date(2025, 5, day), price_limit=each) for day, each in limits.items()]

    found = changes_of(rows({1: 10, 10: 20, 20: 20}), rows(after), "price_limit")
    assert [(day.day, new["price_limit"]) for day, new in found] == changes
