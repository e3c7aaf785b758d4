"""A corrected fact leaves what the right one would have left."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core.refusals import Conflict, Forbidden, Refusal
from members.approvals import services
from members.approvals.models import Approval
from members.models import Invoice, Notice
from repo.corrections import depository, issuers
from repo.corrections.depository import Report
from repo.market import corporate_actions
from repo.models import CorporateAction
from repo.rule_settings import FEE_PCT
from repo.running import compensation
from repo.settlement import claims, closing, reports
from repo.verification import repo_figures
from tests.repo.approving import approved, clerk
from tests.repo.support import again
from tests.repo.test_pages import reviewed
from tests.support.clock import almaty
from tests.support.factories import api_client

OPENED = date(2025, 4, 7)


def correct(deal, leg, *report, **more):
    subject = deal.instructions.filter(kind=leg, state__in=["settled", "failed"]).first() or again(deal)
    shown = approved(depository.prepare(subject, clerk(), Report(*report, **more), "The depository's letter"))
    assert list(repo_figures(OPENED)) == []
    return shown


def owed(deal):
    return [(row.kind, row.debtor.code, row.balance.total) for row in deal.claims.filter(state="unpaid")]


def invoiced():
    return {row.member.code: row.amount for row in Invoice.objects.filter(amount__gt=0)}


def ready_to_close(deal, exchange_clock):
    exchange_clock.set("2025-04-21 11:00")
    for side in ("seller", "buyer"):
        closing.declare_ready(deal, side)
    return deal.instructions.get(state="awaiting")


def order_compensation(market, deal):
    market.price("760")
    compensation.demand(deal, "buyer")
    compensation.order_payment(deal, "seller")
    return deal.instructions.get(state="awaiting")


def test_nothing_changes_until_a_second_person_approves(market):
    deal = market.opened()
    row, preparer, notices = deal.instructions.get(), clerk(), Notice.objects.count()
    approval = depository.prepare(row, preparer, Report("failed", "buyer"), "Letter")

    assert (again(deal).state, deal.claims.count(), Notice.objects.count()) == ("open", 0, notices)
    with pytest.raises(Forbidden):
        services.approve(approval, preparer)
    shown = approved(approval)
    assert shown["State"] == "Opened → Opening failed" and "97,484.40" in shown["BETA owes on claims"]
    assert owed(deal) == [("opening_penalty", "BETA", Decimal("97484.40"))]
    told = Notice.objects.filter(body__text__startswith="The report on")
    assert {notice.member.code for notice in told} == {"ALFA", "BETA"}
    with pytest.raises(Conflict):
        reports.record(row, "settled")


def test_a_failed_opening_changes_its_culprit_and_then_turns_out_to_have_settled(market):
    FEE_PCT.change(Decimal("0.01"), OPENED)
    deal = market.direct()
    reports.fail_due_leg(deal, "buyer")
    claims.receive(deal.claims.get(), "paid", Decimal(1000))

    correct(deal, "opening", "failed", "seller")
    assert sorted(owed(deal)) == [("opening_penalty", "ALFA", Decimal("97484.40")), ("refund", "ALFA", 1000)]
    assert invoiced() == {"ALFA": Decimal("19496.88")}
    correct(deal, "opening", "settled")
    assert (again(deal).state, owed(deal), invoiced()) == ("open", [("refund", "ALFA", 1000)], {})


def test_a_closing_is_corrected_every_way(market, exchange_clock):
    deal = market.opened()
    reports.record(order_compensation(market, deal), "settled")
    reports.record(ready_to_close(deal, exchange_clock), "settled", compensation_unpaid=True)
    assert [kind for kind, *_rest in owed(deal)] == ["return"]
    with pytest.raises(Refusal, match="on that one first"):
        correct(deal, "opening", "failed", "buyer")

    correct(deal, "closing", "failed", "seller")
    assert (again(deal).state, again(deal).final_payment) == ("closing_failed", None)
    assert [kind for kind, *_rest in owed(deal)] == ["closing_penalty"]
    claims.award_damages(deal, Decimal(5), "Award")
    correct(deal, "closing", "awaiting")
    assert (again(deal).state, owed(deal)) == ("open", [])
    assert market.settle(deal).final_payment == Decimal("91726799.36")
    with pytest.raises(Refusal, match="on record already"):
        correct(deal, "closing", "settled")


def test_the_depository_is_told_not_to_unblock_after_all(market, exchange_clock):
    deal = market.settle(market.automatic())
    reports.record(ready_to_close(deal, exchange_clock), "failed", "seller")

    correct(deal, "closing", "settled")

    assert again(deal).state == "closed"
    assert deal.instructions.get(kind="revoked").revokes.kind == "unblock"


def test_compensation_that_never_moved_is_missed_and_one_that_did_is_not(market, exchange_clock):
    deal = market.opened()
    reports.record(order_compensation(market, deal), "settled")
    exchange_clock.set("2025-04-08 11:00")

    assert correct(deal, "compensation", "failed")["Demands missed"] == "0 → 1"
    assert (again(deal).held, deal.demands.get().state) == (0, "missed")
    correct(deal, "compensation", "settled", settled_at=almaty("2025-04-08 10:00"))
    assert (again(deal).held, deal.demands.get().was_missed) == (-6_284_400, True)
    correct(deal, "compensation", "settled", settled_at=almaty("2025-04-07 12:00"))
    assert not deal.demands.get().was_missed
    assert closing.net_sum(again(deal)).value == Decimal("91726799.36")


def test_compensation_corrected_after_the_close_becomes_a_claim(market, exchange_clock):
    deal = market.opened()
    reports.record(order_compensation(market, deal), "settled")
    reports.record(ready_to_close(deal, exchange_clock), "settled")

    correct(deal, "compensation", "failed")

    assert owed(deal) == [("adjustment", "ALFA", Decimal("98047500.00") - Decimal("91726799.36"))]


def test_a_failure_recorded_with_no_instruction_is_corrected_on_the_deal(market, exchange_clock):
    deal = market.opened()
    exchange_clock.set("2025-04-21 11:00")
    reports.fail_due_leg(deal, "seller")

    correct(deal, "closing", "failed", "buyer")
    assert [debtor for _kind, debtor, _amount in owed(deal)] == ["BETA"]
    correct(deal, "closing", "awaiting")
    assert (again(deal).state, owed(deal)) == ("open", [])


def test_principal_is_corrected_moved_and_withdrawn(market, exchange_clock):
    deal = market.opened()
    exchange_clock.set("2025-04-09 11:00")
    entries = {"security": market.security, "kind": "principal", "day": date(2025, 4, 8)}
    action = corporate_actions.register(CorporateAction(per_security=Decimal(100), **entries))

    def held_after(day=None, each=10):
        payment = day and issuers.Payment(date(2025, 4, day), Decimal(each), Decimal(0))
        approved(issuers.prepare_payment(again(action), clerk(), payment, "Typo"))
        return again(deal).held

    with pytest.raises(Refusal, match="a colleague approves"):
        corporate_actions.register(action)
    assert [held_after(8), held_after(10), held_after(9, 20), held_after()] == [-1_500_000, 0, -3_000_000, 0]
    assert closing.net_sum(again(deal)).value == deal.closing_amount
    corporate_actions.register(
        CorporateAction(per_security=Decimal(1), **entries | {"day": date(2025, 4, 9)})
    )
    assert (again(deal).held, CorporateAction.objects.count()) == (-150_000, 2)


def test_staff_prepare_corrections_on_pages_and_through_the_api(market, client, exchange_clock):
    deal = market.opened()
    exchange_clock.set("2025-04-08 11:00")
    entries = {"kind": "income", "day": date(2025, 4, 8), "per_security": Decimal(2)}
    action = corporate_actions.register(CorporateAction(security=market.security, **entries))
    row, user = deal.instructions.get(), clerk()
    client.force_login(user)
    terms = {
        "nominal": "1000",
        "coupon_pct": "12",
        "coupons_per_year": 2,
        "maturity": "2030-04-10",
        "day_count": "30/360",
    }

    def on_page(name, subject, **entries):
        return reviewed(
            client, reverse(f"admin:repo_{name}", args=[subject.pk]), {"reason": "Typo", **entries}
        )

    def sent(route, user=user, **entries):
        return api_client(user).post(f"/api/v1/repo/corrections/{route}/", {"reason": "Typo", **entries})

    assert "Opening failed" in on_page("instruction_correct_report", row, outcome="failed", at_fault="buyer")
    assert "450,000.00" in on_page(
        "corporateaction_correct", action, day="2025-04-08", per_security="3", withholding_pct="0"
    )
    on_page("security_enter_terms", market.security, **terms)
    on_page("security_correct_terms", market.security, **terms | {"coupon_pct": "11"})
    assert sent("report", market.user("ALFA"), instruction=row.number, outcome="awaiting").status_code == 403
    answers = [
        sent("report", instruction=row.number, outcome="awaiting"),
        sent("payment", action=action.pk, withholding_pct="10"),
        sent("payment-withdrawal", action=action.pk),
        sent("bond-terms", security="KZTO", **terms | {"coupon_pct": "10"}),
    ]
    assert [answer.status_code for answer in answers] == [201] * 4
    assert (Approval.objects.filter(state="pending").count(), deal.claims.get().amount) == (7, 300_000)
    approved(Approval.objects.get(pk=answers[1].json()["id"]))
    assert deal.claims.get().amount == 270_000
    with pytest.raises(Refusal, match="Things have changed"):
        approved(Approval.objects.get(pk=answers[2].json()["id"]))
