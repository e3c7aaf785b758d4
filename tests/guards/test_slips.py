"""Typos, late approvals and second thoughts."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from clearing.defaults.rule_settings import PENALTY_PCT
from clearing.limits.rule_settings import WAIT_2016
from clearing.models import ContractType, Series
from core import audit, stage, texts
from core.admin import admin_url, list_url
from core.files.source import Source
from core.loads.kinds import find_kind
from core.models import Alert, DayOverride, Decision
from core.refusals import Refusal
from core.roles import Role
from core.states import advance
from members.announcements import publishing
from members.announcements.models import Announcement
from members.approvals import setting_changes
from members.approvals.models import Approval
from members.models import Member
from repo.corrections import depository
from repo.market import bans
from repo.models import Claim, CorporateAction, Issuer
from repo.settlement import reports
from tests.guards.test_other_acts import edit_firm
from tests.guards.test_terms import edit_series, edit_type, told, under
from tests.pages.conftest import signed_in, words
from tests.pages.test_staff_pages import terms
from tests.repo.conftest import market  # noqa: F401
from tests.repo.support import again
from tests.repo.test_pages import reviewed
from tests.support.approving import approve_waiting
from tests.support.factories import api_client, make_decision, make_member, make_user
from tests.support.market import make_series

pytestmark = pytest.mark.usefixtures("exchange_clock")
COUNCIL = Decision.Body.COUNCIL


def standing_alerts():
    return [str(alert) for alert in Alert.objects.filter(cleared_at=None)]


def test_a_far_price_is_warned_of_and_alerts_until_it_is_mended(market, clerk, exchange_clock):  # noqa: F811
    exchange_clock.set("2025-04-08 11:00")
    url, day = admin_url(market.security, "set_price"), {"day": "2025-04-08"}
    assert "is far from its price" in reviewed(clerk, url, day | {"price": "81.237"})
    (alert,) = standing_alerts()
    assert "Check what clerk sent" in alert
    assert clerk.post(url, day | {"price": "815"}).status_code == 302
    assert standing_alerts() == []

    kind = find_kind("security-prices")
    saved = b"date,security,price\n2025-04-08,KZTO,8150\n2025-04-08,BOND,990\n"
    tally = kind.apply(kind.read(Source(saved, "prices.csv")), None)
    assert (tally.stored, len(tally.warnings)) == (2, 1)

    sender = api_client(make_user(None, Role.RISK))
    assert sender.post("/api/v1/repo/prices/", {"security": "BOND", "price": "9900"}).status_code == 200
    assert "The price of BOND" in standing_alerts()[0]


def test_an_odd_payment_is_confirmed_and_alerts(market, clerk, exchange_clock):  # noqa: F811
    def add(day, paid, **more):
        entries = {"security": market.security.pk, "kind": "income", "withholding_pct": "0"}
        entries |= {"day": day, "per_security": paid, **more}
        return clerk.post(f"{list_url(CorporateAction)}add/", entries)

    deal = market.opened()
    exchange_clock.set("2025-04-08 11:00")
    assert "is large for its price" in words(add("2025-04-08", "2000"))
    assert not deal.claims.exists()
    assert (add("2025-04-08", "2").status_code, standing_alerts()) == (302, [])
    assert "I have checked" not in words(clerk.get(admin_url(CorporateAction.objects.get())))
    assert "already has such a payment" in words(add("2025-04-09", "2"))
    assert "is far from that of" in words(add("2025-10-08", "20"))
    assert add("2025-10-08", "20", is_checked="on").status_code == 302
    assert "is far from that of" in standing_alerts()[0]


def test_editing_a_security_lifts_no_ban_and_alerts_if_it_has_deals(market, clerk):  # noqa: F811
    security, other = market.security, Issuer.objects.create(name="Other")
    market.opened()
    bans.ban(security, "reports", make_decision())
    entries = {"code": "KZTO", "isin": security.isin, "issuer": security.issuer_id}
    entries |= {"redemptions-TOTAL_FORMS": 0, "redemptions-INITIAL_FORMS": 0}
    assert "RR 9-1" in words(clerk.post(admin_url(security), entries | {"issuer": other.pk}))
    assert again(security).bans_in_force().exists()
    clerk.post(admin_url(security), entries | {"delisted_on": "2025-04-07"})
    assert "which has open deals" in standing_alerts()[0]


def test_a_correction_is_read_without_locks_and_its_preview_uses_no_number(market, clerk):  # noqa: F811
    reports.fail_due_leg(market.direct(), "buyer")
    last, deal = Claim.objects.get().pk, market.opened()
    report = depository.Report("failed", "buyer")
    approval = depository.prepare(deal.instructions.get(), make_user(None, Role.CLEARING), report, "Letter")
    with CaptureQueriesContext(connection) as queries:
        assert "Opening failed" in words(clerk.get(approval.get_absolute_url()))
    assert not [each for each in queries if "advisory" in each["sql"] or "FOR UPDATE" in each["sql"]]
    approve_waiting()
    assert deal.claims.get().pk == last + 1


def test_a_failure_with_no_instruction_is_corrected_by_api(market, exchange_clock):  # noqa: F811
    def sent(**subject):
        entries = {"outcome": "failed", "at_fault": "buyer", "reason": "Typo", **subject}
        return staff.post("/api/v1/repo/corrections/report/", entries)

    deal = market.opened()
    exchange_clock.set(f"{deal.closing_date} 12:00")
    reports.fail_due_leg(again(deal), "seller")
    staff = api_client(make_user(None, Role.CLEARING))
    assert sent().status_code == sent(deal=deal.number, instruction="CD-1").status_code == 400
    assert "There is no repo RP-X" in sent(deal="RP-X").text
    assert sent(deal=deal.number).status_code == 201
    approve_waiting()
    assert deal.parties.get(at_fault=True).side == "buyer"


def test_an_expelled_firm_that_is_let_back_can_deal(market, clerk):  # noqa: F811
    firm, old = market.members["ALFA"], make_decision(COUNCIL)
    Decision.objects.filter(pk=old.pk).update(decided_on=date(2025, 4, 1))
    advance(firm, "expel")
    with pytest.raises(Refusal, match="may not trade"):
        market.offer()
    edit_firm(clerk, firm)
    assert "older than the expulsion" in words(edit_firm(clerk, firm, repo_admitted="on", decision=old.pk))
    for _twice in range(2):
        edit_firm(clerk, firm, repo_admitted="on", **under(COUNCIL))
    with pytest.raises(Refusal, match="admitted to repo already"):
        approve_waiting()
    assert market.direct().seller == firm


def test_the_administrators_change_to_a_firm_holds_while_setting_up(db):
    firm = make_member(repo_admitted=False, bin="991340010004")
    audit.record("end_repo", firm, "")
    stage.begin_set_up()
    edit_firm(signed_in(make_user(is_superuser=True)), firm, bin="", repo_admitted="on", **under(COUNCIL))
    assert Member.objects.values_list("bin", "repo_admitted").get() == ("", True)


def test_a_contribution_is_called_off_by_two_and_not_by_withdrawing_its_notice(traded, clerk):
    edit_type(clerk, COUNCIL, "2025-04-17", guarantee=50_000_000)
    approve_waiting()
    with pytest.raises(Refusal, match="Propose a new change"):
        publishing.withdraw(Announcement.objects.get(), "A typo")

    traded.clock.set("2025-04-08 08:00")
    kind = ContractType.objects.get()
    rows = kind.terms.order_by("valid_from").values("id", "valid_from", "maintenance_pct", "limit_rule")
    back = terms(*(row | {"guarantee": 2_000_000} for row in rows), initial=2)
    clerk.post(admin_url(kind), {"name": "Dollar", "underlying": "currency"} | under(COUNCIL) | back)
    assert kind.terms_on(date(2025, 4, 17)).guarantee == 50_000_000
    approve_waiting()
    assert kind.terms_on(date(2025, 4, 17)).guarantee == 2_000_000
    assert Announcement.objects.get().state == "withdrawn"
    assert str(traded.alfa.notices.first()).startswith("Withdrawn: New guarantee contribution")


def test_the_notice_of_a_day_off_or_a_setting_stands(clerk):
    clerk.post(f"{list_url(DayOverride)}add/", {"day": "2025-04-08", "reason": "Mourning"})
    setting_changes.prepare(make_user(None, Role.RISK), PENALTY_PCT, "0.2", date(2025, 6, 2), "Minute 4")
    approve_waiting()
    assert [publishing.may_be_withdrawn(each) for each in Announcement.objects.all()] == [False, False]


def test_members_are_told_of_a_change_in_how_limits_shift(clerk):
    setting_changes.prepare(make_user(None, Role.RISK), WAIT_2016, "5", date(2025, 6, 2), "Minute 4")
    approve_waiting()
    assert "changes from 15 to 5" in texts.show(Announcement.objects.get().body)


def test_members_and_colleagues_hear_when_an_open_series_is_corrected(traded, clerk):
    make_series("FAR")
    edit_series(clerk, code="FAR", starting_price="50", listed_on="2025-05-05")
    assert Series.objects.get(code="FAR").starting_price == Decimal(50)
    assert (told(traded.alfa, "new_terms"), Approval.objects.count()) == (2, 0)
    assert "New terms for FAR" in standing_alerts()[0]
