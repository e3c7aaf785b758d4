import pytest

from clearing import intake
from clearing.makers import billing
from clearing.makers.models import DailyReport
from clearing.models import Trade
from core.refusals import Refusal
from tests.corrections.conftest import clear_again, reopen
from tests.makers.conftest import pit  # noqa: F401


def test_a_slip_costs_a_maker_neither_its_discount_nor_a_fee(pit):  # noqa: F811
    pit.run_to("10:00")
    pit.quote()
    pit.trade(40)
    pit.run_to("11:00")
    slip = pit.trade(1, "5000")
    pit.run_to("16:00")
    assert [charge.amount for charge in billing.accrued(pit.alfa)] == [410]
    reopen()
    intake.cancel_trade(Trade.objects.get(pk=slip))
    clear_again()

    assert [charge.amount for charge in billing.accrued(pit.alfa)] == [200]
    report = DailyReport.objects.get()
    assert (report.discount_pct, report.replaces.discount_pct) == (50, 0)
    billing.invoice_early(pit.alfa)
    with pytest.raises(Refusal, match="are on invoice"):
        reopen()
