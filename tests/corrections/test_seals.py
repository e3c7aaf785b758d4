from tests.corrections.conftest import clear_again, reopen
from tests.pages.conftest import signed_in
from tests.seals.support import CERTIFICATE, verdict
from tests.support.factories import make_user


def test_only_the_last_certificate_of_a_day_that_was_cleared_again_is_genuine(market):
    market.trade("ALFA", "BETA", 2, "500")
    market.clock.run_to("2025-04-07 16:00")
    pages = signed_in(make_user(market.alfa))
    first = pages.get(CERTIFICATE).content
    assert verdict(first) == "genuine"
    reopen()
    assert verdict(first) == "replaced"
    clear_again()

    marked, second = (pages.get(CERTIFICATE + query).content for query in ("?revision=1", ""))
    assert [verdict(each) for each in (first, marked, second)] == ["replaced", "replaced", "genuine"]
