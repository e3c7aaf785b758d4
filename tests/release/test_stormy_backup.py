"""stormy.dump is the backup of release 53a8b70 after it played stormy.yaml.

The upgrade must change the figures that the release had wrong, and no others.
"""

from pathlib import Path

from clearing.defaults import guarantee_calls
from core import clock
from kase_portal.ops import backups
from kase_portal.runtime import database
from kase_portal.runtime.scratch import scratch_server
from members.models import Invoice, Member
from repo.models import Claim
from tests.support.books import assert_verifies
from tests.support.clock import almaty

BACKUP = Path(__file__).parent / "53a8b70" / "stormy.dump"


def test_penalties_and_claims_are_corrected_and_none_is_raised_twice(django_db_setup, django_db_blocker):
    with scratch_server() as server, django_db_blocker.unblock(), clock.frozen(almaty("2025-05-08 09:40")):
        server.create_database("stormy")
        with database.connected_to(server.url("stormy")):
            backups.restore(BACKUP, backups.check_readable(BACKUP))
            database.migrate()
            invoices = list(Invoice.objects.order_by("pk").values_list("member__code", "amount"))
            claims = [(each.kind, str(each.amount)) for each in Claim.objects.order_by("pk")]
            due = guarantee_calls.guarantee_due(Member.objects.get(code="BETA"))
            assert_verifies()

    # ZETA's last payment restored 300,000 to each member in time, and was recorded late. So ALFA is not
    # fined, and GAMA, which was charged 800 on 400,000, was late with 100,000 only.
    assert invoices == [
        ("GAMA", 150),
        ("ZETA", 2000),
        ("ZETA", 600),
        ("ZETA", 10_800),
        ("GAMA", 200),
        ("ZETA", 4500),
    ]
    assert due == 100_000
    # The release had left the 2,000 repaid on the day of the break out of that deal's penalty.
    assert claims == [
        ("opening_penalty", "500.00"),
        ("income", "5000.00"),
        ("income", "5000.00"),
        ("late_penalty", "495.00"),
        ("closing_penalty", "27095.89"),
        ("income", "2000.00"),
    ]
