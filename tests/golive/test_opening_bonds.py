from decimal import Decimal

import pytest

from repo.models import Deal
from tests.golive.folders import MORE, load, sample

HEADER = "code,issuer,clean_price,nominal,coupon_pct,coupons_per_year,maturity,day_count"


@pytest.mark.parametrize(
    ("maturity", "price", "claims"), [("2030-04-05", "1001.6667", []), ("2030-04-11", "1059.6667", [60_000])]
)
def test_only_coupons_after_the_opening_day_reach_a_deal_that_is_brought_in(
    db, exchange_clock, tmp_path, maturity, price, claims
):
    exchange_clock.set("2025-04-10 19:00")
    bond = f"{HEADER}\nBOND,Example Issuer,100,1000,12,2,{maturity},30/360"

    assert load(sample(**MORE | {"securities": bond}), tmp_path).state == "loaded"
    exchange_clock.run_to("2025-04-11 09:15")

    deal = Deal.objects.get(method="direct")
    assert deal.revaluations.first().market_price == Decimal(price)
    assert [claim.amount for claim in deal.claims.all()] == claims
