"""Plays the days on the current database, each fact at its own time on a simulated clock."""

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing import intake
from clearing.intake import OrderRow, TradeRow
from clearing.market import days
from clearing.market.live import live_series
from clearing.models import Payment as Booked
from clearing.money import payments
from clearing.rule_settings import HOLD_SESSION
from clearing.session import readiness
from core import calendar, clock, queueing, timetable
from core.files.faults import Faults, FaultyRows
from core.refusals import Refusal
from core.rules.text import Text
from core.snapshot import snapshot
from kase_portal.golive.opening import checks, loading, tables
from kase_portal.golive.parallel.comparing import Comparison, compare
from kase_portal.golive.parallel.folder import Folder, Payment, before_opening, faults_of
from members import ledger
from members.approvals import postings
from members.approvals.kinds import Move
from members.models import Member

# These follow from our books differing from the old system's. Any other refusal is a fault of the folder.
_CONSEQUENCES = {"member_not_trading", "insufficient_funds"}
_INSTANT = timedelta(microseconds=1)
_LONGEST_RUN = timedelta(days=731)


@dataclass(frozen=True)
class Incident:
    """Something that the old system did, and that the portal would not."""

    at: datetime
    what: Text


@dataclass
class Outcome:
    """`comparisons` are in the order of the old figures."""

    comparisons: list[Comparison] = field(default_factory=list)
    incidents: list[Incident] = field(default_factory=list)


# Called with a day that has been played, the last day, and the day's comparisons.
Progress = Callable[[date, date, list[Comparison]], object]


def play(folder: Folder, progress: Progress) -> Outcome:
    """Up to the last day that has old figures. Raises a Refusal if the folder is at fault."""
    day, last = folder.opening.day, max(figure.day for figure in folder.figures)
    if last - day > _LONGEST_RUN:
        message = _("The old figures run to %(day)s, more than two years after the opening day.")
        raise Refusal("too_long", message, day=last)
    places = defaultdict(list)
    for place, figure in enumerate(folder.figures):
        places[figure.day].append(place)
    found: dict[int, Comparison] = {}
    run = _Run(folder)
    while day <= last:
        if day > folder.opening.day:
            run.play_day(day)
        with run.present():
            is_cleared = not run.waits(day)
            found |= {place: compare(folder.figures[place], is_cleared) for place in places[day]}
            if places[day] or calendar.is_working_day(day):
                progress(day, last, [found[place] for place in places[day]])
        day += calendar.DAY
    return Outcome([found[place] for place in sorted(found)], run.incidents)


class _Run:
    def __init__(self, folder: Folder) -> None:
        self.folder, self.incidents = folder, list[Incident]()
        first = folder.opening.day
        self.now = days.closes_at(first)
        with self.present():
            loading.load(folder.opening)
            self.members = Member.objects.in_bulk(field_name="code")
            self._check_dates()
        # The old system has done the opening day's timetabled work.
        with clock.frozen(clock.at(first + calendar.DAY)):
            timetable.start()
        self.payments = deque(sorted(folder.payments, key=lambda payment: payment.time))
        self.trades: dict[date, list[TradeRow]] = defaultdict(list)
        for trade in sorted(folder.trades, key=lambda trade: trade.time):
            self.trades[clock.day_of(trade.time)].append(trade)
        self.orders: dict[date, list[OrderRow]] = defaultdict(list)
        for order in folder.orders:
            self.orders[clock.day_of(order.time)].append(order)

    @contextmanager
    def present(self) -> Iterator[None]:
        with queueing.suspended(), clock.frozen(self.now), snapshot():
            yield

    def play_day(self, day: date) -> None:
        """Up to the end of its session. Payments after that belong to the next day's figures."""
        close = days.closes_at(day)
        self._pass_to(clock.at(day))
        self._supply_prices(day)
        trades = self.trades.pop(day, [])
        while trades:
            # A trade that was reported after the close is its day's all the same.
            self._pass_to(min(trades[0].time, close))
            until = self._next_event()
            count = (
                bisect_right(trades, until, key=lambda trade: trade.time) if until < close else len(trades)
            )
            batch, trades = trades[:count], trades[count:]
            self.now = min(batch[-1].time, close)
            self._report("trades", intake.report_trades, batch)
        self._pass_to(close)
        self._report("orders", intake.report_orders, self.orders.pop(day, []))
        self._declare_complete(day)
        self._run_to(close + _INSTANT)

    def _declare_complete(self, day: date) -> None:
        """The exchange's settings may hold each session until somebody says so."""
        with self.present():
            if HOLD_SESSION.on(day) and calendar.is_working_day(day):
                days.declare_complete(day)

    def waits(self, day: date) -> bool:
        """Whether the day's session could not run. The reason becomes an incident."""
        if days.is_cleared(day) or not calendar.is_working_day(day) or not live_series(day):
            return False
        earlier = calendar.previous_working_day(day)
        for reason in readiness.obstacles(day) if days.is_cleared(earlier) else ():
            self._note(Text(_("The session of %(day)s could not run. %(why)s"), day=day, why=reason.text))
        return True

    def _next_event(self) -> datetime:
        """Trades up to then can go in together, as nothing looks at them sooner."""
        with self.present():
            due = [item.due_at for item in timetable.pending() if item.due_at >= self.now]
        return min([*due, *([self.payments[0].time] if self.payments else [])])

    def _pass_to(self, moment: datetime) -> None:
        while self.payments and self.payments[0].time <= moment:
            self._run_to(self.payments[0].time)
            self._pay(self.payments.popleft())
        self._run_to(moment)

    def _run_to(self, moment: datetime) -> None:
        if moment > self.now:
            with self.present():
                timetable.simulate_until(moment)
            self.now = moment

    def _check_dates(self) -> None:
        opening = self.folder.opening
        types = {"", *(row.code for row in opening[tables.CONTRACT_TYPES])}
        for name, dated in (
            ("trades", [(trade.row, clock.day_of(trade.time)) for trade in self.folder.trades]),
            ("orders", [(order.row, clock.day_of(order.time)) for order in self.folder.orders]),
            ("prices", [(price.row, price.day) for price in self.folder.prices]),
        ):
            with faults_of(name) as faults:
                for row in (row for row, day in dated if day <= opening.day):
                    faults.add(row, "", before_opening(opening))
        with faults_of("payments") as faults:
            for payment in self.folder.payments:
                if payment.time < self.now:
                    faults.add(payment.row, "time", before_opening(opening))
                elif payment.member not in self.members:
                    faults.add(payment.row, "member", checks.not_in("members", payment.member))
                elif payment.guarantee not in types:
                    faults.add(payment.row, "guarantee", checks.not_in("contract-types", payment.guarantee))

    def _supply_prices(self, day: date) -> None:
        with self.present(), faults_of("prices") as faults:
            for price in (price for price in self.folder.prices if price.day == day):
                try:
                    intake.supply_price(day, price.series, price.kind, price.price)
                except Refusal as refusal:
                    faults.add(price.row, "", refusal)

    def _report(self, name: str, store: Callable[..., object], rows: list) -> None:
        """Intake takes all or none, so what it refuses is taken out and the rest sent again."""
        while rows:
            with self.present(), faults_of(name):
                try:
                    store(rows, Faults())
                    return
                except FaultyRows as faulty:
                    if own := [fault for fault in faulty.faults if fault.refusal.code not in _CONSEQUENCES]:
                        raise FaultyRows(own) from faulty
                    refused = {fault.row: fault.refusal for fault in faulty.faults}
            for row, refusal in refused.items():
                self._note_refusal(name, row, refusal)
            rows = [each for each in rows if each.row not in refused]

    def _pay(self, payment: Payment) -> None:
        member, key = self.members[payment.member], f"parallel:{payment.row}"
        with self.present(), faults_of("payments") as faults:
            try:
                if payment.amount > 0:
                    purpose = Booked.Purpose.GUARANTEE if payment.guarantee else Booked.Purpose.MARGIN
                    payments.receive(key, member, payment.amount, purpose, fund=payment.guarantee)
                elif payment.amount < 0:
                    _pay_out(key, member, payment)
            except Refusal as refusal:
                if refusal.code in _CONSEQUENCES:
                    self._note_refusal("payments", payment.row, refusal)
                else:
                    faults.add(payment.row, "", refusal)

    def _note_refusal(self, name: str, row: int, refusal: Refusal) -> None:
        message = _("Row %(row)s of “%(table)s” was refused. %(why)s")
        self._note(Text(message, row=str(row), table=name, why=refusal.text))

    def _note(self, what: Text) -> None:
        self.incidents.append(Incident(self.now, what))


@transaction.atomic
def _pay_out(key: str, member: Member, payment: Payment) -> None:
    """The old system took the order and paid it, so the money leaves then, with no order of ours."""
    ledger.lock_books()
    source = (
        ledger.guarantee_accounts(member).get(payment.guarantee)
        if payment.guarantee
        else ledger.margin_account(member)
    )
    if source is None:
        raise checks.not_in("contributions", f"{member.code}, {payment.guarantee}")
    postings.post(key, Move(source, ledger.correspondent(), -payment.amount), "Paid out by the old system")
