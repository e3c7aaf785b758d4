from decimal import Decimal

import pytest

from clearing.money import payments
from core.refusals import Conflict, Refusal
from members import ledger
from tests.support.clock import almaty
from tests.support.market import deposit


def test_a_retry_credits_nothing_and_a_changed_one_is_a_conflict(market):
    first = payments.receive("bank:1", market.alfa, Decimal(5), "margin")
    assert payments.receive("bank:1", market.alfa, Decimal(5), "margin") == first
    with pytest.raises(Conflict):
        payments.receive("bank:1", market.alfa, Decimal(6), "margin")
    assert ledger.margin_balance(market.alfa) == 300005


def test_what_exceeds_a_required_contribution_goes_to_margin(market):
    deposit(market.alfa, "7", fund="USDKZT")
    assert ledger.guarantee_accounts(market.alfa)["USDKZT"].balance == 2000000
    assert ledger.margin_balance(market.alfa) == 300007


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"amount": Decimal("0.001")}, "bad_amount"),
        ({"amount": Decimal(-1)}, "bad_amount"),
        ({"purpose": "fees"}, "bad_purpose"),
        ({"purpose": "guarantee", "fund": "GOLD"}, "unknown_type"),
        ({"received_at": almaty("2025-04-07 11:01")}, "future_payment"),
    ],
)
def test_a_bad_payment_is_refused(market, change, code):
    with pytest.raises(Refusal) as refused:
        payments.receive("bank:1", market.alfa, **{"amount": Decimal(1), "purpose": "margin", **change})
    assert (refused.value.code, ledger.margin_balance(market.alfa)) == (code, 300000)
