"""The day that is to be cleared next, as staff see it."""

from datetime import date

from django.db.models import Count, Sum
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.market import days
from clearing.models import DayFlow, MarginCall, Order, Payment, Session, SuppliedPrice, Trade
from clearing.money import balances, margin_calls
from clearing.rules.margin_call import shortfall_working
from clearing.session.next_day import day_to_clear
from core import clock
from core.admin import admin_url, list_url
from core.reading import count_together
from core.rules.money import ZERO
from core.rules.text import Text, Working
from core.web import Badge, Column, Stat, Stats, Table
from members.models import Member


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
    standing, supplied = count_together([orders, prices])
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
                standing,
                "number",
                link=list_url(Order, day=day),
                note=Text(_("Supplied prices: %(count)s"), count=supplied),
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
    calls = list(margin_calls.open_calls())
    called = balances.with_standing(
        Member.objects.filter(pk__in=[call.member_id for call in calls])
    ).in_bulk()

    def left_to_pay(call: MarginCall) -> Working:
        now = called[call.member_id]
        return shortfall_working(call.initial_margin, now.margin, now.debt)

    columns = [
        Column(_("Member"), "member.code", link=admin_url),
        Column(_("Called"), "amount", "money"),
        Column(_("Left to pay"), left_to_pay, "money"),
        Column(_("Due"), deadline_badge),
    ]
    return Table(
        columns, calls, _("Who owes a top-up"), _("Nobody owes a top-up."), more=list_url(MarginCall)
    )
