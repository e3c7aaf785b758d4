import psycopg
from django.core.files.uploadedfile import SimpleUploadedFile

from clearing.models import DayFlow, Trade
from core import queueing
from core.files.source import Options
from core.loads import running, services
from core.loads.models import Load
from tests.intake.files import trade, trades
from tests.support.factories import make_user
from tests.support.market import make_series, make_trader
from tests.support.processes import *  # noqa: F403
from tests.support.processes import eventually

WAITING = "SELECT count(*) FROM pg_locks WHERE relation = 'clearing_dayflow'::regclass AND NOT granted"


def test_a_load_whose_worker_is_killed_is_finished_once(site):
    site.set_time("2025-04-07 12:00")
    with site.database(), queueing.suspended():
        make_series()
        make_trader("ALFA", clients=["C1"])
        make_trader("BETA")
        file = SimpleUploadedFile("day.csv", trades(*map(trade, range(100))).encode())
        load = services.submit("trades", file, make_user(), Options(), preview=False)
        worker = site.worker(processes=1)

        # The lock stops the load after it has sent its trades, and before it commits.
        with psycopg.connect(site.env["DATABASE_URL"]) as holder:
            holder.execute("LOCK clearing_dayflow")
            site.send("core.loads.tasks.run_load", load.pk)
            eventually(lambda: holder.execute(WAITING).fetchone()[0], "the load to reach the lock")
            worker.kill()

        site.set_time("2025-04-07 12:30")
        eventually(running.strays, "the dead load's lock to be freed")
        assert not Trade.objects.exists()
        worker.start()
        site.send("core.loads.tasks.pick_up_strays")
        eventually(Load.objects.filter(state="loaded").exists, "the load to finish")
        assert (Trade.objects.count(), DayFlow.objects.get(member__code="ALFA").bought) == (100, 200)
