"""Opens every route as someone who has rows there, and notes the queries that are made for each row."""

from datetime import time
from itertools import product

from django.apps import apps

from clearing import intake
from clearing.limits import parameters
from clearing.market import days
from clearing.market.live import market_on
from clearing.models import Series, TradingAccount
from core import calendar, clock
from core.admin import ReadOnlyAdmin
from core.dated_settings import SETTINGS
from core.roles import MEMBER_ROLES
from kase_portal.demo import cast
from members.access import tokens
from members.models import User
from repo.models import Instrument, Party
from tests.pages.conftest import signed_in
from tests.support.row_queries import queries_for_each_row
from tests.whole.routes import all_routes

_ONE_DEFAULT = "A firm has one open default, and a closed one is not looked into."
_TWO_SIDES = "A deal has two sides."
# Functions that may ask for each row, and why.
_ALLOWED = {
    "clearing.defaults.api.members.get_owed": _ONE_DEFAULT,
    "clearing.defaults.api.members.get_penalty_running": _ONE_DEFAULT,
    "clearing.defaults.api.members.get_next_steps": _ONE_DEFAULT,
    "clearing.defaults.panels.duties": _ONE_DEFAULT,
    "clearing.admission.panels.admission_duties": "A firm has one application under way.",
    "repo.running.amendments.missing_consents": _TWO_SIDES,
    "repo.running.amendments._check_date": _TWO_SIDES,
    "clearing.session.run.preview_session": "It holds the session itself, with its writes, and undoes it.",
}
# They show no list, or sign the reader out.
_LEFT_OUT = (
    *("logout/", "sign-out/", "schema/", "demo/next/", "do/<slug:name>/"),
    *("/delete/", "<path:object_id>/", "<path:object_id>/history/"),
)
_OUTSIDERS = ("trading-system", "depository", "custodian")
_FIRMS = ("ALFA", "BETA", "ZETA", "DLTA", "GAMA", "SGMA")
# Views that name no model.
_MODELS = {
    "admin/certificates/": "clearing.Certificate",
    "/invite/": "members.Member",
    "stressrun/shocks/": "risk.StressRun",
    "corrections/loads/": "loads.Load",
}
_SEARCHES = ("1", "2", "Bank", "ALFA", "KZ")


class Walk:
    def __init__(self):
        self.findings, self.opened, self._answered = set(), set(), set()
        self.staff = signed_in(User.objects.get(username="admin"))
        self.outsiders = [signed_in(User.objects.get(username=name)) for name in _OUTSIDERS]
        self.firms = {}
        for firm in map(cast.member, _FIRMS):
            user = cast.add_user(f"{firm.code}.all", *MEMBER_ROLES, firm=firm)
            tokens.issue(user, "Walk")
            self.firms[firm.pk] = signed_in(user)

    def get(self, client, address, **options):
        with queries_for_each_row() as found:
            response = client.get(address, **options)
        self.findings |= {
            f"{address} reads {table} for each row, in {' < '.join(callers[:3])}"
            for table, callers in found
            if _ALLOWED.keys().isdisjoint(callers)
        }
        if response.status_code == 200:
            (self._answered if _is_empty(response) else self.opened).add(
                _plain(response.resolver_match.route)
            )
        return response

    @property
    def always_empty(self):
        return self._answered - self.opened

    def open_the_rest(self):
        for route in all_routes():
            if route.pattern.endswith("search/"):
                self._search(route.address())
            elif _answers_get(route.view) and not route.pattern.endswith(_LEFT_OUT):
                self._open(route)

    def _search(self, address):
        for client in (self.staff, next(iter(self.firms.values()))):
            for typed in _SEARCHES:
                self.get(client, f"{address}?q={typed}")

    def open_the_next_session(self):
        """Its pages open only on a day with trades to clear."""
        day = days.trading_day()
        with clock.frozen(clock.at(day, time(12))):
            for code, item in market_on(day).items():
                intake.report_trade(f"W-{code}", clock.now(), code, "ALFA", "BETA", 1, item.price)
            staff = signed_in(User.objects.get(username="admin"))
            pages = [f"/admin/session/{day}/{step}/" for step in ("preview", "run", "complete")]
            for address in (*pages, f"/api/v1/staff/sessions/{day}/preview/"):
                assert self.get(staff, address).status_code == 200, address

    def _open(self, route):
        """Tries rows and readers until one has something to show."""
        pattern = _plain(route.pattern)
        for row in _rows(route) if pattern not in self.opened else ():
            for address in _addresses(route, row):
                for peers in self._readers(route, row):
                    status = self._try(pattern, peers, address)
                    if pattern in self.opened:
                        return
                    if status not in (200, 403):
                        break

    def _try(self, pattern, peers, address):
        for client in peers:
            status = self.get(client, address).status_code
            if pattern in self.opened or status not in (200, 404):
                break
        return status

    def _readers(self, route, row):
        """In groups whose users have the same roles."""
        if route.pattern.startswith("admin/") or "staff/" in route.pattern:
            return [[self.staff]]
        owner = self.firms.get(getattr(row, "member_id", None))
        return [[owner] if owner else self.firms.values(), [self.staff], *([each] for each in self.outsiders)]


def _answers_get(view):
    if isinstance(getattr(view, "model_admin", None), ReadOnlyAdmin) and view.__name__ == "add_view":
        return False
    kind = getattr(view, "cls", None)
    return "get" in view.actions if hasattr(view, "actions") else kind is None or hasattr(kind, "get")


def _rows(route):
    """The newest row in each state, as a page may open only in some."""
    options = getattr(route.view, "view_initkwargs", {})
    model_admin = options.get("model_admin") or getattr(route.view, "model_admin", None)
    named = (apps.get_model(label) for part, label in _MODELS.items() if part in route.pattern)
    model = model_admin.model if model_admin else route.model or next(named, None)
    if model is None or {"pk", "object_id", "token"}.isdisjoint(route.arguments):
        return [None]
    rows = model._default_manager.order_by("-pk")[:20]
    if route.model is Party:
        rows = Party.objects.exclude(account__controller=None)
    if "name" in options:
        rows = filter(model_admin.service_actions[options["name"]].available, rows)
    by_state = {}
    for row in rows:
        by_state.setdefault((getattr(row, "state", None), getattr(row, "member_id", None)), row)
    return list(by_state.values())[:6]


def _addresses(route, row):
    today = clock.today()
    known = {
        "pk": lambda: [row and row.pk],
        "object_id": lambda: [row and row.pk],
        "token": lambda: [getattr(row, "token", None)],
        "day": lambda: [today, calendar.next_working_day(today)],
        "extension": lambda: ["xlsx"],
        "file_format": lambda: ["csv"],
        "code": lambda: [Series.objects.filter(state="live")[0].code, Instrument.objects.first().code],
        "account": lambda: [TradingAccount.objects.filter(member__code="ALFA").earliest("pk").pk],
        "name": lambda: [min(parameters.FILE_NAMES)],
        "key": lambda: [min(SETTINGS)],
    }
    choices = [known[name]() if name in known else [1] for name in route.arguments]
    return [route.address(**dict(zip(route.arguments, each, strict=True))) for each in product(*choices)]


def _plain(pattern):
    return pattern.replace("^", "")


def _is_empty(response):
    if (data := getattr(response, "data", None)) is not None:
        return (data.get("results", data) if isinstance(data, dict) else data) == []
    paging = (getattr(response, "context_data", None) or {}).get("paging")
    return bool(paging) and not paging.rows
