from datetime import date
from decimal import Decimal

import pytest

from clearing.money import balances, margin_calls
from clearing.transfers import orders, paying
from clearing.transfers.models import PaymentFile, TransferOrder
from core import audit, texts
from core.states import advance
from members import ledger
from members.banking import accounts, standing_orders
from members.paperwork import signing
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.paperwork import Firm, fresh, refusal_of, trade


def clear_a_trade(exchange_clock, *deal):
    exchange_clock.set("2025-04-07 11:00")
    trade(*deal)
    exchange_clock.run_to("2025-04-07 16:00")


def test_from_draft_to_paid(alfa, exchange_clock):
    order = alfa.draft("600000.05")
    assert balances.standing(alfa.member).reserved == 0

    orders.sign(order, alfa.first)
    assert balances.standing(alfa.member).excess == Decimal("2399999.95")
    exchange_clock.run_to("2025-04-08 09:00")
    assert alfa.margin == 3_000_000

    exchange_clock.run_to("2025-04-08 09:01")
    assert alfa.margin == balances.standing(alfa.member).excess == Decimal("2399999.95")
    assert [event.action for event in audit.history(order)] == ["prepare", "sign", "accept", "pay"]
    assert paying.pay_accepted(date(2025, 4, 8)) is None
    assert_books_hold()
    assert_verifies()


@pytest.mark.parametrize(
    ("moment", "is_open"),
    [
        ("07 15:59:59", False),
        ("07 16:00", True),
        ("07 18:00", True),
        ("07 18:00:01", False),
        ("12 17:00", False),
    ],
)
def test_the_window(alfa, exchange_clock, moment, is_open):
    exchange_clock.set(f"2025-04-{moment}")
    order = alfa.draft("1")

    if is_open:
        assert orders.sign(order, alfa.first).state == "accepted"
    else:
        assert refusal_of(orders.sign, order, alfa.first) == ("window_closed", "CR 5.11")
        assert fresh(order).signed_by is None


def test_an_order_waits_for_the_next_working_day(alfa, exchange_clock):
    exchange_clock.set("2025-04-30 17:00")
    order = alfa.transfer("1")
    exchange_clock.run_to("2025-05-02 08:00")
    assert (order.pay_on, fresh(order).state) == (date(2025, 5, 2), "accepted")
    exchange_clock.run_to("2025-05-02 09:01")
    assert fresh(order).state == "paid"


def test_who_may_sign(alfa):
    own = orders.prepare(alfa.member, alfa.first, key="k", amount=Decimal(1))

    assert refusal_of(orders.sign, own, alfa.first)[0] == "own_draft"
    assert refusal_of(orders.sign, own, alfa.operator)[0] == "role_needed"
    assert refusal_of(orders.sign, own, Firm("BETA").first)[0] == "other_member"
    orders.sign(own, alfa.second)
    assert refusal_of(orders.sign, own, alfa.second)[0] == "wrong_state"


def test_a_key_gives_the_first_order_or_a_conflict(alfa):
    def prepare(amount):
        return orders.prepare(alfa.member, alfa.operator, key="k", amount=Decimal(amount))

    assert prepare("100") == prepare("100.00")
    assert refusal_of(prepare, "101")[0] == "key_reused"


@pytest.mark.parametrize("amount", ["0", "-1", "0.001", "1e30", "NaN"])
def test_bad_amounts(alfa, amount):
    assert refusal_of(alfa.draft, amount)[0] == "bad_amount"


def test_accepted_orders_use_up_the_excess(alfa, exchange_clock):
    Firm("BETA")
    clear_a_trade(exchange_clock, "ALFA", "BETA", 100)
    late = alfa.draft("400000.01")
    alfa.transfer("600000")

    assert refusal_of(orders.sign, late, alfa.first) == ("over_excess", "CR 20.2")
    assert alfa.transfer("400000").state == "accepted"


def test_the_whole_balance_stays_while_a_client_holds_a_position(alfa, exchange_clock):
    beta = Firm("BETA", clients=["C1"])
    clear_a_trade(exchange_clock, "BETA", "BETA/C1", 10)

    assert refusal_of(beta.transfer, "3000000", destination="usd") == ("positions_open", "CR 20.4")
    beta.transfer("2999999.99", destination="usd")
    assert refusal_of(beta.transfer, "0.01", destination="usd")[0] == "positions_open"
    alfa.transfer("3000000")
    exchange_clock.run_to("2025-04-08 10:00")
    assert (alfa.margin, beta.margin) == (0, Decimal("0.01"))


def test_the_contribution_stays(alfa):
    assert refusal_of(alfa.draft, "1", source="guarantee") == ("contribution_stays", "FR 33")


def test_no_bank_details(alfa):
    assert refusal_of(Firm("BETA").draft, "1") == ("no_bank_details", "CR 5.8")


def test_a_member_in_debt_is_refused(alfa, exchange_clock):
    poor = Firm("BETA", margin="1000")
    exchange_clock.set("2025-04-07 11:00")
    trade("BETA", "ALFA", 10, "505")
    clear_a_trade(exchange_clock, "ALFA", "BETA", 10, "495")

    assert refusal_of(poor.draft, "1", destination="usd") == ("in_debt", "CR 20.4")


@pytest.mark.parametrize(
    ("transition", "expected"),
    [("declare_insolvent", ("not_active", "CR 20.2")), ("liquidate", ("payouts_blocked", "CR 22.3"))],
)
def test_only_an_active_member_is_paid(alfa, transition, expected):
    accepted, draft = alfa.transfer("1"), alfa.draft("1")
    advance(alfa.member, transition)

    assert refusal_of(orders.sign, draft, alfa.first) == expected
    paying.pay_accepted(date(2025, 4, 8))
    assert expected[1] in texts.show(fresh(accepted).reason)
    assert alfa.margin == 3_000_000


def test_the_second_check_pays_whole_or_refuses_whole_in_order(alfa, exchange_clock):
    made = [alfa.transfer(amount) for amount in ("1500000", "1000000", "500000")]
    ledger.move(
        "x",
        "manual",
        "Correction",
        ledger.margin_account(alfa.member),
        ledger.correspondent(),
        Decimal(900_000),
    )

    exchange_clock.run_to("2025-04-08 10:00")
    assert [fresh(order).state for order in made] == ["paid", "refused", "paid"]
    assert alfa.margin == 100_000


def test_money_goes_only_where_the_signatory_saw_it_go(alfa, exchange_clock):
    accepted, draft = alfa.transfer("1"), alfa.draft("2")
    alfa.add_account()

    assert refusal_of(orders.sign, draft, alfa.first) == ("destination_changed", "CR 5.9")
    exchange_clock.run_to("2025-04-08 10:00")
    assert (fresh(accepted).state, PaymentFile.objects.count()) == ("refused", 0)


def test_a_signatory_takes_an_order_back_until_it_is_paid(alfa, exchange_clock):
    taken, paid = alfa.transfer("5"), alfa.transfer("7")

    assert refusal_of(signing.cancel, taken, alfa.operator)[0] == "role_needed"
    signing.cancel(taken, alfa.second)
    exchange_clock.run_to("2025-04-08 10:00")
    assert alfa.margin == 2_999_993
    assert refusal_of(signing.cancel, paid, alfa.first)[0] == "wrong_state"


def test_one_part_of_a_divided_payout_comes_back_once(broker, exchange_clock):
    shares = list(zip(broker.accounts, [Decimal(3), Decimal(1)], strict=True))
    broker.hand_in(standing_orders, valid_from=date(2025, 4, 8), shares=shares)
    payout = broker.transfer("1000").payouts.get(amount=250)
    assert refusal_of(paying.record_return, payout, "Early")[0] == "not_returnable"
    exchange_clock.run_to("2025-04-08 12:00")

    assert paying.record_return(payout, "No such account").state == TransferOrder.State.RETURNED
    assert refusal_of(paying.record_return, payout, "Again")[0] == "not_returnable"
    assert broker.margin == 2_999_250
    assert_books_hold()


def test_money_that_comes_back_meets_a_margin_call(alfa, exchange_clock):
    Firm("BETA")
    order = alfa.transfer("2900000")
    exchange_clock.run_to("2025-04-08 11:00")
    trade("ALFA", "BETA", 100)
    exchange_clock.run_to("2025-04-08 16:00")
    assert margin_calls.top_up(alfa.member) == 1_900_000

    paying.record_return(order.payouts.get(), "No such account")
    assert margin_calls.open_call(alfa.member) is None


def test_a_closed_account_stops_an_accepted_order(alfa, exchange_clock):
    order = alfa.transfer("1")
    accounts.close(alfa.account, alfa.first, "Closed")
    exchange_clock.run_to("2025-04-08 10:00")

    assert "CR 5.9" in texts.show(fresh(order).reason)
