import json
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import psycopg

from clearing.admission.models import Application
from core import queueing, waiting
from core.roles import Role
from kase_portal.runtime import gunicorn_settings
from members.access import tokens
from tests.support.factories import make_user
from tests.support.market import make_series, make_trader
from tests.support.processes import eventually, fetch

# Long enough that nothing here depends on the machine's speed.
PATIENT = """
import django, os
os.environ["DJANGO_SETTINGS_MODULE"] = "kase_portal.settings"
django.setup()
from core import waiting
waiting.REQUEST_SECONDS = 100
"""


def test_readers_are_answered_while_more_writers_than_threads_want_the_books(site, exchange_clock):
    with site.database(), queueing.suspended():
        order = {"series": make_series().code, "account": make_trader().code, "side": "buy", "quantity": 1}
        feed = tokens.issue(make_user(None, Role.TRADING_SYSTEM), "Checks")
        token = Application.objects.create(key=uuid4(), email="a@example.kz", state="submitted").token
    site.set_time("2025-04-07 12:00")
    web, count = site.web(prelude=PATIENT), gunicorn_settings.threads + 4
    application = f"{web.url}/api/v1/public/applications/{token}/"

    with ThreadPoolExecutor(count) as senders, psycopg.connect(site.env["DATABASE_URL"]) as books:
        books.execute("SELECT pg_advisory_xact_lock(hashtextextended('books', 0))")
        writers = [senders.submit(fetch, f"{application}cancel/", b"") for _ in range(count)]
        eventually(lambda: sum(not writer.done() for writer in writers) == waiting.WAITING_PLACES)

        assert fetch(f"{web.url}/health")[0] == 200
        assert json.loads(fetch(application)[1])["state"] == "submitted"
        headers = {"Authorization": f"Bearer {feed}", "Content_Type": "application/json"}
        body = json.dumps(order | {"price": "500"}).encode()
        status, answer = fetch(f"{web.url}/api/v1/order-checks/", body, **headers)
        assert (status, json.loads(answer).get("accepted")) == (200, True), answer

    statuses = sorted(writer.result()[0] for writer in writers)
    assert statuses == [200] + [422] * (waiting.WAITING_PLACES - 1) + [503] * (count - waiting.WAITING_PLACES)
