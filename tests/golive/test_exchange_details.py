from datetime import date

import pytest
from django.utils import translation

from clearing.documents.contents import payment_details
from clearing.rule_settings import BANK_BIN, BANK_IBAN, BANK_KBE, BENEFICIARY
from core import clock
from core.models import SettingValue
from core.refusals import Refusal
from members.approvals import setting_changes
from tests.statements.files import Pay, camt
from tests.statements.test_money_in import load
from tests.support.exchange import IBAN, set_exchange_details

pytestmark = pytest.mark.django_db


def test_nobody_is_told_where_to_pay_until_all_is_given(exchange_clock):
    BANK_IBAN.change(IBAN.lower(), clock.today())
    assert "Do not pay" in str(dict(payment_details(clock.today()))["Account"])
    set_exchange_details()
    assert dict(payment_details(date(2025, 1, 1)))["Correspondent account (IBAN)"] == IBAN
    with translation.override("kk"):
        assert payment_details(clock.today())[0][1] == "«Үлгі клиринг» АҚ"


@pytest.mark.parametrize(
    ("setting", "value"),
    [(BANK_IBAN, IBAN[:-1] + "2"), (BANK_BIN, "991349000007"), (BANK_KBE, "35"), (BENEFICIARY, " ")],
)
def test_details_are_checked_like_a_members(setting, value):
    with pytest.raises(Refusal, match="is not a value for"):
        setting.change(value, clock.today())


def test_a_default_carried_over_is_replaced_without_notice_but_a_chosen_account_is_not():
    SettingValue.objects.create(key=BANK_IBAN.key, valid_from=date(1900, 1, 1), value="any text")
    assert (BANK_IBAN.current(), setting_changes.notice_needed(BANK_IBAN)) == ("any text", None)
    BANK_IBAN.change(IBAN, clock.today())
    assert setting_changes.notice_needed(BANK_IBAN) == "rules"


def test_with_no_account_given_a_statement_must_still_be_of_a_possible_one(exchange_clock):
    with pytest.raises(Refusal, match="not a valid IBAN"):
        load(camt(Pay(1)).replace(IBAN, IBAN[:-1] + "2"))
    assert [line.amount for line in load(camt(Pay(1)))] == [1]
