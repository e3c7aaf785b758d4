from decimal import Decimal

from members import ledger


def test_each_certificate_shows_the_contribution_as_it_stood_that_day(market):
    market.trade("ALFA", "BETA", 1, "500")
    market.clock.run_to("2025-04-08 11:00")
    contribution = ledger.guarantee_accounts(market.alfa)["USDKZT"]
    ledger.move("draw", "manual", "A draw", contribution, ledger.reserve_fund(), Decimal("150000.25"))
    market.clock.run_to("2025-04-08 15:31")

    shown = market.alfa.certificates.order_by("pk").values_list("guarantee_balance", "guarantee_obligation")
    assert list(shown) == [(2_000_000, 0), (Decimal("1849999.75"), Decimal("150000.25"))]
    assert market.beta.certificates.latest("pk").guarantee_balance == 2_000_000
