"""Two web servers, two workers and two beats as separate processes, on Debian's PostgreSQL and Redis."""

import json
import signal
import urllib.request
from contextlib import ExitStack
from decimal import Decimal

import pytest
from django.conf import global_settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse

from clearing import intake
from clearing.market.live import market_on
from clearing.models import CertificateFile
from core import clock, queueing, timetable
from core.loads.models import Load
from core.models import Alert
from kase_portal.ops import lateness
from tests.support.books import assert_verifies
from tests.support.factories import make_user
from tests.support.market import make_series, make_trader, make_type
from tests.support.processes import PATIENCE, REDIS, Site, eventually, fetch

TRADES = b"""trade_id,time,series,buyer,seller,quantity,price
1,2025-04-07 10:30:00,F_USDKZT2506,ALFA,BETA,10,501.00
2,2025-04-07 10:40:00,F_USDKZT2506,BETA,ALFA,10,503.00
"""
LOOK_OFTEN = """
import django, os
os.environ["DJANGO_SETTINGS_MODULE"] = "kase_portal.settings"
django.setup()
from kase_portal.ops import lateness
lateness.SECONDS_BETWEEN_LOOKS = 0.5
"""


class Visitor:
    """Keeps cookies, which both servers get, as they would behind one proxy."""

    def __init__(self, web, user):
        cookies = urllib.request.HTTPCookieProcessor()
        self._jar = cookies.cookiejar
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
        self.get(web, reverse("access:login"))
        self.post(web, reverse("access:login"), username=user.username, password="password")

    def get(self, web, path):
        with self._opener.open(web.url + path, timeout=PATIENCE) as reply:
            assert reply.url == web.url + path, "The visitor was sent elsewhere"
            return reply.read()

    def post(self, web, path, **fields):
        [token] = [cookie.value for cookie in self._jar if cookie.name == "csrftoken"]
        headers = {"Content-Type": MULTIPART_CONTENT, "X-CSRFToken": token}
        request = urllib.request.Request(web.url + path, encode_multipart(BOUNDARY, fields), headers)
        self._opener.open(request, timeout=PATIENCE).close()


@pytest.fixture(scope="module")
def site(tmp_path_factory, debian_postgres, django_db_blocker):
    with ExitStack() as stack:
        site = Site(tmp_path_factory.mktemp("outside"), debian_postgres, stack, django_db_blocker, REDIS)
        site.env |= {"KASE_API_REQUESTS_PER_MINUTE": "1", "KASE_PROXIES": "1"}
        site.set_time("2025-04-07 10:50")
        site.webs = [site.web(wait=False, by_command=True), site.web(wait=False, prelude=LOOK_OFTEN)]
        for web in site.webs:
            web.wait_until_ready()
        yield site


def is_late():
    return Alert.objects.filter(key=lateness.ALERT, cleared_at=None).exists()


def test_the_web_servers_alone_raise_the_alert_when_no_worker_runs(site):
    with site.database():
        eventually(is_late, "the alert")


def test_a_day_goes_from_file_to_certificate_whichever_process_is_asked(site, settings):
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    one, other = site.webs
    workers = [site.worker(1, wait=False, by_command=True), site.worker(1, wait=False)]
    with site.database():
        with queueing.suspended():
            site.set_time("2025-04-07 10:50")
            timetable.start()
            series = make_series(contract_type=make_type(limit_rule="2016"))
            alfa, _beta = make_trader("ALFA"), make_trader("BETA")
            intake.place_order("O1", clock.now(), "ALFA", series.code, "buy", 1, Decimal(510))
        staff, member = Visitor(one, make_user()), Visitor(other, make_user(alfa, language="en"))

        def upper_limit():
            return market_on(clock.today())[series.code].upper

        # The order has now stood at the limit for long enough, and only beat asks what is due.
        assert upper_limit() == 510
        site.set_time("2025-04-07 11:10")
        beats = [site.beat(wait=False, by_command=True)]
        eventually(lambda: upper_limit() == 515, "the limit to shift")
        with queueing.suspended():
            intake.cancel_order("O1", clock.now())

        staff.post(
            other, reverse("admin:load_upload"), kind="trades", file=SimpleUploadedFile("d.csv", TRADES)
        )
        eventually(Load.objects.filter(state="previewed").exists, "the preview")
        staff.post(one, reverse("admin:loads_load_confirm", args=[Load.objects.get().pk]))
        eventually(Load.objects.filter(state="loaded", stored=2).exists, "the load")

        site.set_time("2025-04-07 15:30")
        beats.append(site.beat(wait=False))
        made = CertificateFile.objects.filter(certificate__member=alfa, format="pdf")
        eventually(made.exists, "a worker to make the PDF")

        # ALFA bought at 501 and sold at 503: 10 contracts, at 1,000 a point.
        assert "9,020,000.00" in member.get(one, "/certificates/2025-04-07/").decode()
        pdf = member.get(one, "/certificates/2025-04-07.pdf")
        assert pdf.startswith(b"%PDF")
        assert pdf == bytes(made.get().content) == member.get(other, "/certificates/2025-04-07.pdf")
        assert_verifies()
        eventually(lambda: not is_late(), "the alert to clear")

    for process in (*beats, *workers):
        assert process.wait_until_ready().errors() == []
        process.popen.send_signal(signal.SIGTERM)
    assert [worker.popen.wait(PATIENCE) for worker in workers] == [0, 0]
    assert not (site.folder / "data").exists()


def test_web_servers_share_the_rate_limit_and_outlast_the_broker_and_the_database(site):
    one, other = (web.url for web in site.webs)
    # Each client asks each process once. Two clients, as the minute may turn between one's requests.
    asked = [(url, client) for client in ("127.0.0.2", "127.0.0.3") for url in (one, other)]
    assert 429 in [fetch(f"{url}/api/v1/none/", X_Forwarded_For=client)[0] for url, client in asked]
    assert "kase_portal.requests" in {json.loads(line)["logger"] for line in site.webs[0].output.splitlines()}

    site.broker.kill()
    assert fetch(f"{one}/admin/login/")[0] == 200
    assert fetch(f"{one}/ready") == (200, b'{"database": "ok", "broker": "down"}')
    code = "from core import queueing, tasks; queueing.enqueue(tasks.run_timetable); print('went on')"
    done = site.command("shell", "-v0", "-c", code)
    assert done.stdout == "went on\n"
    assert "Connection refused" in done.stderr

    site.postgres.kill()
    assert (fetch(f"{one}/ready")[0], fetch(f"{one}/health")[0]) == (503, 200)
    site.postgres.start()
    site.broker.start()
    assert fetch(f"{one}/ready") == (200, b'{"database": "ok", "broker": "ok"}')
