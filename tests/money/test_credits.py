from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from clearing.transfers import credits
from clearing.transfers.models import CreditOrder
from members import ledger
from members.paperwork import signing
from tests.support.books import assert_books_hold
from tests.support.factories import make_user
from tests.support.paperwork import fresh, refusal_of

USUAL = {"amount": Decimal("250000.10"), "source": "eur", "traded_on": date(2025, 4, 4)}


def test_staff_credit_a_signed_order_once(alfa, client):
    client.force_login(alfa.operator)
    client.post(reverse("transfers:new_credit"), {**USUAL, "target": "guarantee:USDKZT"})
    order = CreditOrder.objects.get()
    assert refusal_of(credits.credit, order)[0] == "wrong_state"
    credits.sign(order, alfa.first)
    assert alfa.margin == 3_000_000

    client.force_login(make_user())
    client.post(reverse("admin:transfers_creditorder_credit", args=[order.pk]))
    assert refusal_of(credits.credit, order)[0] == "wrong_state"
    # The contribution was full already.
    assert ledger.guarantee_accounts(alfa.member)["USDKZT"].balance == 2_000_000
    assert (fresh(order).state, alfa.margin) == ("credited", Decimal("3250000.10"))
    assert_books_hold()


def test_a_refused_order_moves_nothing(alfa):
    order = signing.refuse(alfa.hand_in(credits, **USUAL), "Not enough on the account")

    assert refusal_of(credits.credit, order)[0] == "wrong_state"
    assert alfa.margin == 3_000_000


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"traded_on": date(2025, 4, 6)}, "bad_trading_day"),
        ({"traded_on": date(2025, 4, 8)}, "bad_trading_day"),
        ({"traded_on": date.min}, "bad_trading_day"),
        ({"source": "bank"}, "invalid"),
        ({"fund": "USDKZT"}, "bad_purpose"),
        ({"purpose": "guarantee", "fund": "OIL"}, "no_guarantee_account"),
    ],
)
def test_refusals(alfa, change, code):
    assert refusal_of(alfa.prepare, credits, **USUAL | change)[0] == code
