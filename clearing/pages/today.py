"""The day that is to be cleared next, as staff see it."""

from datetime import date

from django.db.models import Count, Min, Sum
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.market import days
from clearing.models import DayFlow, MarginCall, Order, Payment, Session, SuppliedPrice, Trade
from clearing.money import margin_calls
from core import clock, timetable
from core.admin import admin_url, list_url
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Text
from core.web import Badge, Column, Stat, Stats, Table


def timetabled_day() -> date:
    return clock.day_of(timetable.pending([timetable.JOBS["clearing.session"]])[0].due_at)


def day_to_clear() -> date:
    """The day being traded, unless an earlier day still has a session waiting or trades uncleared."""
    due = timetabled_day()
    traded = DayFlow.objects.filter(day__gt=days.last_cleared_day() or date.min, buy_trades__gt=0)
    first_traded = traded.aggregate(first=Min("day"))["first"] or date.max
    return days.reopened_day() or min(first_traded, days.trading_day() if days.is_cleared(due) else due)


def require_day_to_clear(day: date) -> None:
    days.require_open(day)
    if day != (first := day_to_clear()):
        raise Refusal("not_next_day", _("The next day to clear is %(day)s."), "CR 18.1", day=first)


def day_on_show() -> date:
    """Today's figures stay on the first page after its session."""
    return clock.today() if days.last_cleared_day() == clock.today() else day_to_clear()


def arrivals(day: date) -> Stats:
    traded = DayFlow.objects.filter(day=day).aggregate(
        trades=Sum("buy_trades", default=0), contracts=Sum("bought", default=0)
    )
    paid = Payment.objects.filter(recorded_at__gte=clock.at(clock.today())).aggregate(
        count=Count("pk"), total=Sum("amount", default=ZERO)
    )
    orders, prices = Order.objects.filter(day=day, ended_at=None), SuppliedPrice.objects.filter(day=day)
    cleared = Session.objects.filter(day=day, state=Session.State.COMPLETED).only("day").first()
    return Stats(
        [
            Stat(
                Text(_("Session of %(day)s"), day=day),
                _("Completed") if cleared else Text(_("At %(hour)s"), hour=days.closes_at(day).time()),
                link=admin_url(cleared) if cleared else reverse("admin:next_session"),
                note=_("Certificates are issued") if cleared else _("Not yet cleared"),
                tone="good" if cleared else "neutral",
            ),
            Stat(
                _("Trades"),
                traded["trades"],
                "number",
                link=list_url(Trade, day=day),
                note=Text(_("Contracts: %(count)s"), count=traded["contracts"]),
            ),
            Stat(
                _("Orders standing at the close") if cleared else _("Standing orders"),
                orders.count(),
                "number",
                link=list_url(Order, day=day),
                note=Text(_("Supplied prices: %(count)s"), count=prices.count()),
            ),
            Stat(
                _("Paid in today"),
                paid["total"],
                "money",
                link=list_url(Payment),
                note=Text(_("Payments: %(count)s"), count=paid["count"]),
            ),
        ]
    )


def deadline_badge(call: MarginCall) -> Badge:
    if call.deadline is None:
        return Badge(_("Put off by force majeure"))
    return Badge(call.deadline, "bad" if call.deadline < clock.now() else "warn")


def top_ups_table() -> Table:
    columns = [
        Column(_("Member"), "member.code", link=admin_url),
        Column(_("Called"), "amount", "money"),
        Column(_("Left to pay"), margin_calls.remaining_working, "money"),
        Column(_("Due"), deadline_badge),
    ]
    calls = margin_calls.open_calls()
    return Table(
        columns, calls, _("Who owes a top-up"), _("Nobody owes a top-up."), more=list_url(MarginCall)
    )
