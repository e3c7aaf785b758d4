from core.models import Alert


def is_flagged(market):
    return Alert.objects.filter(key=f"idle-series:{market.series.code}", cleared_at=None).exists()


def test_staff_hear_of_a_series_after_five_days_without_a_trade_and_until_it_trades(market):
    market.trade("ALFA", "BETA", 1, "500")
    market.clock.run_to("2025-04-11 15:31")
    assert not is_flagged(market)

    market.clock.run_to("2025-04-14 15:31")
    assert is_flagged(market)

    market.clock.run_to("2025-04-15 11:00")
    market.trade("ALFA", "BETA", 1, "500")
    market.clock.run_to("2025-04-15 15:31")
    assert not is_flagged(market)
