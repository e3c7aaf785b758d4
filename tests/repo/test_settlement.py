from datetime import date
from decimal import Decimal

import pytest

from core import timetable
from core.files.source import Source
from core.loads.services import load_now
from core.models import DayOverride
from core.refusals import Conflict, Refusal
from members.models import Invoice, Notice
from repo.duties import duties_of
from repo.models import MarketPrice
from repo.rule_settings import FEE_PCT
from repo.running import amendments, compensation, early_closing
from repo.settlement import claims, closing, instructions, reports
from tests.repo.support import again
from tests.support.clock import almaty


def kinds(deal):
    return list(deal.instructions.order_by("pk").values_list("kind", "state"))


def test_a_report_loaded_twice_changes_nothing(market):
    good, bad = market.direct(), market.direct()
    numbers = [deal.instructions.get().number for deal in (good, bad)]
    text = "Поручение;Результат;at_fault\n{};исполнено;\n{};failed;покупатель\n".format(*numbers)

    first = load_now("depository-reports", Source(text.encode("cp1251"), "a.csv"))
    notices = Notice.objects.count()
    second = load_now("depository-reports", Source(text.encode(), "b.csv"))

    assert [(load.stored, load.known) for load in (first, second)] == [(2, 0), (0, 2)]
    assert (again(good).state, again(bad).state, bad.claims.count()) == ("open", "opening_failed", 1)
    assert Notice.objects.count() == notices
    with pytest.raises(Conflict):
        reports.record(good.instructions.get(), "failed", "seller")


def test_one_bad_row_refuses_the_whole_file(market):
    deal = market.direct()
    text = f"instruction,outcome\n{deal.instructions.get().number},settled\nCD-999999,settled\n"

    load = load_now("depository-reports", Source(text.encode(), "a.csv"))

    assert len(load.faults) == 1
    assert again(deal).state == "concluded"


def test_prices_by_file_revalue_and_tell_the_entitled_side_once(market):
    deal = market.opened()
    source = Source(b"date;isin;price\n07.04.2025;KZ1C00000744;760,00\n04.04.2025;kzto;900,00\n", "p.csv")

    assert load_now("security-prices", source).stored == 2
    assert load_now("security-prices", Source(source.data + b"\n", "q.csv")).stored == 0
    market.price("759")

    assert [each.deficit_pct for each in deal.revaluations.all()] == [
        0,
        Decimal("-6.4466"),
        Decimal("-6.5697"),
    ]
    assert [notice.member.code for notice in Notice.objects.filter(clause="RA 19, 21")] == ["BETA"]
    assert MarketPrice.objects.filter(security=market.security).count() == 4


def test_a_leg_with_no_report_goes_to_staff_at_the_days_end(market, exchange_clock):
    deal = market.direct()
    exchange_clock.run_to("2025-04-07 18:00")
    assert not instructions.unreported()

    exchange_clock.run_to("2025-04-07 18:01")
    assert instructions.unreported().get().deal == deal

    assert market.settle(deal).state == "open"
    assert not instructions.unreported()


def test_a_new_date_revokes_the_closing_and_is_notified_on_the_day_of_execution(market, exchange_clock):
    deal = market.opened()

    def get_ready(day):
        exchange_clock.set(f"{day} 11:00")
        closing.declare_ready(deal, "seller")
        closing.declare_ready(deal, "buyer")

    get_ready("2025-04-21")
    amendments.propose(deal, "buyer", "date_change", closing_date=date(2025, 4, 28))
    amendments.consent(deal, "seller", "member")
    assert kinds(deal)[1:] == [("closing", "revoked"), ("revoked", "notified")]

    get_ready("2025-04-28")
    assert kinds(deal)[3:] == [("date_changed", "notified"), ("closing", "awaiting")]
    assert instructions.awaited(deal, "closing").amount == Decimal("98329050.00")


def test_compensation_is_judged_by_when_the_money_moved(market, exchange_clock):
    deal = market.opened()
    market.price("760")
    compensation.demand(deal, "buyer")
    compensation.order_payment(deal, "seller")
    exchange_clock.run_to("2025-04-08 10:00")
    assert deal.demands.get().state == "missed"

    reports.record(
        instructions.awaited(deal, "compensation"), "settled", settled_at=almaty("2025-04-07 16:59")
    )

    assert deal.compensations.get().day == date(2025, 4, 7)
    assert early_closing.open_grounds(again(deal), "buyer") == []


def test_a_failed_payment_can_be_ordered_again_and_a_missed_demand_replaced(market, exchange_clock):
    deal = market.opened()
    market.price("760")
    compensation.demand(deal, "buyer")
    compensation.order_payment(deal, "seller")
    reports.record(instructions.awaited(deal, "compensation"), "failed")
    assert [duty.amount for duty in duties_of(market.members["ALFA"])] == [Decimal("6284400.00")]

    exchange_clock.set("2025-04-08 10:00")
    market.price("750")
    compensation.demand(deal, "buyer")
    compensation.order_payment(deal, "seller")

    assert market.settle(deal).held == Decimal("-7484400.00")
    assert [each.state for each in deal.demands.all()] == ["replaced", "paid"]


def test_a_new_day_off_moves_the_closing_and_reprices_only_an_automatic_repo(market, exchange_clock):
    direct, automatic = market.opened(), market.settle(market.automatic())
    DayOverride.objects.create(day=date(2025, 4, 21), is_working=False, reason="Test")
    timetable.start()

    exchange_clock.run_to("2025-04-08 09:01")

    assert {again(deal).closing_date for deal in (direct, automatic)} == {date(2025, 4, 22)}
    assert again(direct).closing_amount == direct.closing_amount
    assert again(automatic).closing_amount == round(
        automatic.opening_amount * (1 + Decimal(15 * 15) / 36500), 2
    )


@pytest.mark.parametrize(
    ("at_fault", "invoices"),
    [("seller", {"ALFA": "1949.68"}), ("both", {"ALFA": "974.84", "BETA": "974.84"})],
)
def test_the_side_at_fault_pays_both_fees(market, at_fault, invoices):
    FEE_PCT.change("0.001", date(2025, 4, 7))
    deal = market.direct()

    reports.fail_due_leg(deal, at_fault)

    assert {each.member.code: str(each.amount) for each in Invoice.objects.all()} == invoices
    assert deal.claims.count() == (at_fault == "seller")


def test_a_claim_is_followed_until_it_is_paid(market, exchange_clock):
    reports.fail_due_leg(deal := market.direct(), "buyer")
    claim = deal.claims.get()
    exchange_clock.set("2025-04-15 10:00")
    claims.remind_overdue()
    claims.remind_overdue()
    assert sum("Overdue" in str(notice) for notice in Notice.objects.filter(member=claim.debtor)) == 1

    claims.receive(claim, "a", Decimal(90_000))
    claims.receive(claim, "a", Decimal(90_000))
    assert [duty.amount for duty in duties_of(claim.debtor)] == [Decimal("7484.40")]
    with pytest.raises(Refusal, match="7,484.40"):
        claims.receive(claim, "b", Decimal("7484.41"))

    assert claims.receive(claim, "b", Decimal("7484.40")).state == "paid"
    assert list(duties_of(claim.debtor)) == []


@pytest.mark.parametrize(("outcome", "net_sum"), [("settled", "91763100.00"), ("failed", "98047500.00")])
def test_the_closing_waits_for_compensation_that_is_with_the_depository(
    market, exchange_clock, outcome, net_sum
):
    deal = market.opened()
    exchange_clock.set("2025-04-21 11:00")
    market.price("760")
    compensation.demand(deal, "buyer")
    closing.declare_ready(deal, "seller")
    closing.declare_ready(deal, "buyer")
    compensation.order_payment(deal, "seller")
    assert instructions.awaited(deal, "closing") is None

    reports.record(instructions.awaited(deal, "compensation"), outcome)

    assert market.settle(deal).final_payment == Decimal(net_sum)


def test_damages_are_owed_by_the_side_that_broke_the_closing(market, exchange_clock):
    deal, mutual = market.opened(), market.opened()
    exchange_clock.set("2025-04-21 11:00")
    reports.fail_due_leg(deal, "buyer")
    reports.fail_due_leg(mutual, "both")

    assert claims.award_damages(deal, Decimal(500), "Award 3").debtor.code == "BETA"
    with pytest.raises(Refusal, match="one side"):
        claims.award_damages(mutual, Decimal(500), "Award 4")
