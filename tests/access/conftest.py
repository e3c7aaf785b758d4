import pytest


@pytest.fixture(autouse=True)
def as_in_production(db, settings):
    settings.SECOND_FACTOR_REQUIRED = True
    settings.OTP_TOTP_THROTTLE_FACTOR = 0
