"""Order checks and pages over HTTP, through gunicorn. Each request alternates with its baseline's."""

import json
import signal
import subprocess
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass
from datetime import datetime
from http.client import HTTPConnection
from itertools import count, islice
from math import ceil
from random import Random
from statistics import median
from time import perf_counter

from django.conf import settings
from django.test import Client

from benchmarks.clearing_day import environment_for
from benchmarks.market import DAY, Market
from clearing.market.live import market_on
from clearing.models import TradingAccount
from core.roles import Role
from kase_portal.runtime import roles
from kase_portal.runtime.system import dies_with_parent, free_port, wait_until
from members.access import tokens
from members.models import Member, User

ORDER_CHECKS, PAGE_VIEWS, FIRST_PAGE_VIEWS = 1000, 20, 100
ORDER_CHECK, _EMPTY = "/api/v1/order-checks/", "/api/v1/empty/"
_HOST = "127.0.0.1"
PAGES_WHILE_TRADING = {
    "first page": "/",
    "trades": "/trades/",
    "positions": "/positions/",
    "account": "/positions/{account}/",
    "account's trades": "/trades/?account={code}",
    "room": "/room/",
}
PAGES_AFTER_THE_SESSION = PAGES_WHILE_TRADING | {
    "statement": "/statement/",
    "certificate": f"/certificates/{DAY}/",
    "certificate's accounts": f"/certificates/{DAY}/accounts/",
    "certificate's positions": f"/certificates/{DAY}/positions/",
}


@dataclass(frozen=True)
class Comparison:
    """One percentile of two series of requests."""

    ms: float
    baseline_ms: float

    @property
    def ratio(self) -> float:
        return self.ms / self.baseline_ms


class Refused(RuntimeError):
    """The answer was not 200."""


def connected(port: int) -> AbstractContextManager[HTTPConnection]:
    return closing(HTTPConnection(_HOST, port, timeout=60))


@contextmanager
def serving(database_url: str, moment: datetime) -> Iterator[int]:
    """The production command line, on a free port."""
    port = free_port()
    command = [*roles.web(_HOST, port)[:-1], "benchmarks.site"]
    environment = environment_for(database_url) | {"BENCHMARK_MOMENT": moment.isoformat()}
    with subprocess.Popen(command, env=environment, preexec_fn=dies_with_parent(signal.SIGTERM)) as server:
        try:
            if not wait_until(lambda: _answers(port), 120, 0.2):
                raise RuntimeError("gunicorn did not start")
            yield port
        finally:
            server.terminate()


def trading_system() -> dict[str, str]:
    """The headers of its requests."""
    user, _created = User.objects.get_or_create(username="trading-system", roles=[Role.TRADING_SYSTEM])
    return {"Authorization": f"Bearer {tokens.issue(user, 'bench')}", "Content-Type": "application/json"}


def random_orders() -> Iterator[bytes]:
    """Every order is for a random account and series, and passes every test."""
    accounts = list(TradingAccount.objects.values_list("code", flat=True))
    prices = [(code, f"{item.price:f}") for code, item in market_on(DAY).items()]
    random = Random(0)

    def order() -> bytes:
        series, price = random.choice(prices)
        asked = {"account": random.choice(accounts), "series": series, "price": price}
        return json.dumps(asked | {"side": random.choice(["buy", "sell"]), "quantity": 10}).encode()

    return (order() for _ in count())


def order_checks(port: int) -> Comparison:
    """p99."""
    headers, checks, empties = trading_system(), [], []
    with connected(port) as web:
        for order in islice(random_orders(), ORDER_CHECKS + ORDER_CHECKS // 10):
            empties.append(time_request(web, _EMPTY, headers))
            checks.append(time_request(web, ORDER_CHECK, headers, order))
    return Comparison(percentile(checks[-ORDER_CHECKS:], 99), percentile(empties[-ORDER_CHECKS:], 99))


def first_page(port: int, market: Market) -> Comparison:
    """The median of the largest member's first page, and of the empty endpoint."""
    member, program = _sign_in(market.member_codes[0])[1], trading_system()
    with connected(port) as web:
        views = [
            (time_request(web, "/", member), time_request(web, _EMPTY, program))
            for _ in range(FIRST_PAGE_VIEWS + FIRST_PAGE_VIEWS // 10)
        ]
    page, empty = zip(*views[-FIRST_PAGE_VIEWS:], strict=True)
    return Comparison(median(page), median(empty))


def pages(port: int, market: Market, addresses: dict[str, str]) -> dict[str, Comparison]:
    """p95 of each page, for the largest member and for the member with ten trades."""
    visitors = [_sign_in(market.member_codes[0]), _sign_in(market.member_codes[-1])]
    found = {}
    with connected(port) as web:
        for name, address in addresses.items():
            views = [
                [time_request(web, address.format(**own), headers) for own, headers in visitors]
                for _ in range(PAGE_VIEWS + PAGE_VIEWS // 10)
            ]
            largest, quiet = zip(*views[-PAGE_VIEWS:], strict=True)
            found[name] = Comparison(percentile(list(largest), 95), percentile(list(quiet), 95))
    return found


def _sign_in(code: str) -> tuple[dict[str, object], dict[str, str]]:
    """What fills in the member's addresses, and its operator's headers."""
    member, browser = Member.objects.get(code=code), Client()
    user, _created = User.objects.get_or_create(username=code, member=member, roles=[Role.OPERATOR])
    browser.force_login(user, settings.AUTHENTICATION_BACKENDS[-1])
    cookie = f"{settings.SESSION_COOKIE_NAME}={browser.session.session_key}"
    return {"account": TradingAccount.objects.get(code=code).pk, "code": code}, {"Cookie": cookie}


def time_request(
    web: HTTPConnection, address: str, headers: dict[str, str], body: bytes | None = None
) -> float:
    start = perf_counter()
    web.request("POST" if body else "GET", address, body, headers)
    response = web.getresponse()
    content = response.read()
    elapsed = perf_counter() - start
    if response.status != 200:
        raise Refused(f"{address} answered {response.status}: {content[:300]!r}")
    return elapsed * 1000


def percentile(values: list[float], percent: int) -> float:
    return sorted(values)[ceil(len(values) * percent / 100) - 1]


def _answers(port: int) -> bool:
    try:
        with connected(port) as web:
            time_request(web, "/health", {})
    except OSError:
        return False
    return True
