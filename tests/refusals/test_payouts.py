"""Money leaves once, to an account in use, and only while it is still there."""

from datetime import date
from decimal import Decimal

import pytest

from clearing.admission import applications, refunds
from clearing.models import ContractType
from clearing.transfers import paying, payment_files, releases
from clearing.transfers.rule_settings import PURPOSE_CODE
from core import clock, texts
from core.files.source import Source
from core.loads.services import load_now
from members import ledger
from members.approvals import postings
from members.banking import accounts
from tests.admission.test_leaving import held, leave
from tests.refusals.support import codes_during, refused
from tests.statements.files import Pay, camt
from tests.support.approving import approve_waiting
from tests.support.books import assert_books_hold
from tests.support.exchange import set_exchange_details
from tests.support.factories import api_client, make_decision, make_user
from tests.support.market import deposit
from tests.support.paperwork import fresh

TUESDAY = date(2025, 4, 8)


@pytest.fixture
def morning(alfa, exchange_clock):
    """Call it to pay on Tuesday morning."""

    def pay():
        exchange_clock.set("2025-04-08 09:30")
        return paying.pay_accepted(TUESDAY)

    return pay


def take_by_hand(account, amount):
    postings.prepare(make_user(), account, ledger.correspondent(), Decimal(amount), "Paid", "By hand")
    approve_waiting()


def test_a_file_that_the_bank_has_is_not_made_or_downloaded_again(alfa, morning):
    set_exchange_details()
    PURPOSE_CODE.change("290", clock.today())
    payout = alfa.transfer("100").payouts.get()
    file, releaser = morning(), make_user()
    releases.release(file, releaser)
    assert refused(releases.release, file, make_user()) == "not_available"

    paid, back = Pay(-100, f"Поручение {payout.reference}"), Pay(100, f"Возврат {payout.reference}")
    load_now("bank-statement", Source(camt(paid, opening=100, day=TUESDAY).encode()))
    assert refused(paying.make_anew, file, "Lost", without=[payout]) == "file_at_bank"
    answer = api_client(releaser).post(f"/api/v1/payment-files/{file.pk}/make-anew/", {"reason": "Lost"})
    assert (answer.json()["code"], alfa.margin) == ("file_at_bank", 2_999_900)

    load_now("bank-statement", Source(camt(paid, back, opening=100, day=TUESDAY).encode()))
    assert alfa.margin == 3_000_000
    for file_format in ("xml", "1c", "csv"):
        assert refused(payment_files.response, file, file_format) == "file_has_refund"


def test_money_for_the_currency_market_is_in_no_file_for_the_bank(alfa, morning):
    alfa.transfer("100", destination="usd")
    file = morning()
    for file_format in payment_files.BANK_FORMATS:
        assert refused(payment_files.response, file, file_format) == "nothing_for_the_bank"
    assert fresh(file).downloaded_at is None


def test_nothing_goes_to_an_account_that_was_closed_overnight(alfa, morning):
    order = alfa.transfer("100")
    accounts.close(alfa.account, alfa.first, "Compromised")
    assert codes_during(morning) == ["account_closed"]
    assert (fresh(order).state, alfa.margin) == ("refused", 3_000_000)
    assert alfa.account.iban in texts.show(fresh(order).reason)


def test_a_refund_follows_a_balance_that_fell_and_waits_after_coming_back(alfa, morning, exchange_clock):
    departure = leave(alfa)
    take_by_hand(ledger.margin_account(alfa.member), "0.01")
    assert codes_during(morning) == ["balance_fell"]
    assert dict(departure.refunds.values_list("source", "state")) == {
        "margin": "refused",
        "guarantee": "paid",
    }
    assert held(alfa) == Decimal("2999999.99")

    exchange_clock.set("2025-04-08 12:00")
    paying.record_return(departure.refunds.get(state="paid").payouts.get(), "No such account")
    assert codes_during(refunds.review, departure) == ["refund_came_back"]
    assert not departure.refunds.filter(state="accepted").exists()
    refunds.resend(departure)
    ordered = departure.refunds.filter(state="accepted").values_list("amount", flat=True)
    assert sorted(ordered) == [2_000_000, Decimal("2999999.99")]
    assert_books_hold()


def test_an_old_refund_takes_nothing_from_a_firm_that_came_back(alfa, morning):
    departure = leave(alfa)
    for account in refunds.money_held(alfa.member):
        take_by_hand(account, account.balance)
    refunds.review_all(clock.today())
    assert refused(refunds.resend, departure) == "not_available"

    officers = {"head_position": "a", "head_name": "b", "accountant_name": "c"}
    application = alfa.hand_in(applications, contract_types=list(ContractType.objects.all()), **officers)
    applications.admit(application, make_decision())
    deposit(alfa.member, "5000000", "USDKZT")
    assert codes_during(morning) == ["not_leaving"] * 2
    assert held(alfa) == 5_000_000
