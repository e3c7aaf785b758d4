"""Automatic repo: the instruments, the order book and the member's own orders."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import can_proceed

from core import clock
from core.roles import has_role, require_role
from core.rules.text import Tenge, Text
from core.web import (
    Block,
    ChoiceFilter,
    Column,
    DateRangeFilter,
    DetailPage,
    Fact,
    ListPage,
    MemberPage,
    Note,
    ServiceFormPage,
    Stat,
    Table,
    action,
)
from repo import blocks
from repo.actions import DEALERS
from repo.models import Deal, Instrument, Order
from repo.pages.forms import OrderForm
from repo.trading import auction, book, quotes
from repo.trading.matching import Plan

ORDER_COLUMNS = [
    Column(_("Number"), str, link=True),
    Column(_("Time"), "placed_at", "moment"),
    Column(_("Instrument"), "instrument.code"),
    Column(_("side"), "side"),
    Column(_("Rate R, %"), "rate", "number"),
    Column(_("Amount"), "amount", "money"),
    Column(_("remaining"), "remaining", "money"),
    Column(_("State"), "state", "state"),
]


def rates_table() -> Table:
    columns = [
        Column(_("term, days"), "term", "number"),
        Column(_("Weighted rate, %"), "rate.value", "number", working="rate.working"),
        Column(_("Volume"), "volume", "money"),
        Column(_("Deals"), "deals", "number"),
    ]
    title = _("Today's automatic repo rates")
    return Table(columns, book.term_rates(clock.today()), title, empty=_("No deals yet today."))


class Market(MemberPage):
    title = _("Automatic repo")
    intro = _("Choose an instrument to see its order book and to trade.")

    def get_blocks(self) -> list[Block]:
        best = book.best_rates()
        columns = [
            Column(_("Instrument"), "code", link=True),
            Column(_("term, days"), "term", "number"),
            Column(_("Haircut, %"), "haircut_pct", "number"),
            Column(_("securities"), lambda row: "; ".join(each.full_name for each in row.securities.all())),
            Column(
                _("Best rate of borrowers, %"), lambda row: best.get((row.pk, Order.Side.BORROW)), "number"
            ),
            Column(_("Best rate of lenders, %"), lambda row: best.get((row.pk, Order.Side.LEND)), "number"),
        ]
        return [
            *blocks.hours_notes(),
            Table(columns, Instrument.objects.filter(is_traded=True).prefetch_related("securities")),
            rates_table(),
        ]


def _struck(deal: Deal) -> Fact:
    return Fact(Text(_("Deals at once, at %(rate)s%%"), rate=deal.rate), _in_brief(deal))


def _resting(plan: Plan) -> list[Note | Fact]:
    order = plan.order
    if not plan.rest:
        return []
    found: list[Note | Fact] = [] if plan.matches else [Note(_("Nothing deals at once."))]
    found.append(Fact(Text(_("Stays in the book, at %(rate)s%%"), rate=order.rate), plan.rest, "money"))
    if order.security and not plan.matches:
        deal = quotes.automatic_deal(order.instrument, order.security, order.amount, order.rate)
        found.append(Fact(_("If it deals in full"), _in_brief(deal)))
    return found


def _in_brief(deal: Deal) -> Text:
    return Text(
        _("%(opening)s against %(quantity)s of %(security)s; %(closing)s comes back on %(day)s"),
        opening=Tenge(deal.opening_amount),
        quantity=deal.quantity,
        security=deal.security.full_name,
        closing=Tenge(deal.closing_amount),
        day=deal.closing_date,
    )


class Book(MemberPage, ServiceFormPage):
    """Every user of the member may watch; operators may trade. htmx redraws the book every few seconds."""

    template_name = "repo/book.html"
    model = Instrument
    form_class = OrderForm
    submit_label = _("Place the order")
    plan: Plan | None = None

    def scope(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows

    def get_title(self) -> str:
        return self.object.code

    def get_facts(self) -> list[Fact]:
        row = self.object
        band = [(_("lowest rate, %"), row.lowest_rate), (_("highest rate, %"), row.highest_rate)]
        return [
            Stat(_("term, days"), row.term),
            Stat(_("Haircut, %"), row.haircut_pct, "number"),
            *(Stat(label, rate, "number") for label, rate in band if rate is not None),
        ]

    def get_form_kwargs(self) -> dict[str, object]:
        return {"member": self.member, "instrument": self.object}

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "live" in request.GET:
            return render(request, "repo/blocks.html", {"blocks": self.get_blocks()})
        return super().get(request, *args, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        require_role(request.user, *DEALERS)
        return super().post(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(may_trade=has_role(self.request.user, *DEALERS), **kwargs)
        return context | {"cancel_url": reverse("repo:market")}

    def get_blocks(self) -> list[Block]:
        columns = [
            Column(_("Rate R, %"), "rate", "number"),
            Column(_("Amount"), "amount", "money"),
            Column(_("Ours"), lambda level: level.own or None, "money"),
        ]
        sides = [(Order.Side.LEND, _("Lenders offer")), (Order.Side.BORROW, _("Borrowers bid"))]
        own = auction.resting_orders(self.object).filter(member=self.member)
        own_columns = [ORDER_COLUMNS[at] for at in (0, 3, 4, 6)]
        return [
            *blocks.hours_notes(),
            *(Table(columns, book.levels(self.object, side, self.member), title) for side, title in sides),
            *([Table(own_columns, own, _("Our orders in the book"))] if own else []),
            rates_table(),
        ]

    def review(self, form: OrderForm) -> list[Note | Fact]:
        if Order.objects.filter(member=self.member, key=self.key).exists():
            # The form was sent twice, and `perform` gives the first result.
            return []
        self.plan = plan = auction.preview(form.principal(), self.object, **self._entries(form))
        order = plan.order
        given = {each.security for each in (order, *(match.deal for match in plan.matches)) if each.security}
        is_unseen = self.request.POST.get("_reviewed", self.fingerprint(form)) != self.fingerprint(form)
        return [
            *([Note(_("The order or the book has changed since you looked."), "warn")] if is_unseen else []),
            *blocks.rate_notes(order.rate, self.object),
            *(note for security in given for note in blocks.price_notes(security)),
            Fact(Order.Side(order.side).label, order.amount, "money"),
            *(_struck(match.deal) for match in plan.matches),
            *_resting(plan),
        ]

    def fingerprint(self, form: OrderForm) -> str:
        return super().fingerprint(form) + (self.plan.digest if self.plan else "")

    def _entries(self, form: OrderForm) -> dict[str, Any]:
        return {name: form.cleaned_data[name] for name in ("side", "amount", "rate", "security")}

    def perform(self, form: OrderForm) -> Text:
        seen = self.plan.digest if self.plan else None
        order = auction.place(self.key, form.principal(), self.object, **self._entries(form), seen=seen)
        message = _("Order %(order)s is placed: %(matched)s matched, %(remaining)s left in the book.")
        return Text(
            message,
            order=str(order),
            matched=Tenge(order.amount - order.remaining),
            remaining=Tenge(order.remaining),
        )


class Orders(MemberPage, ListPage):
    model = Order
    title = _("Repo orders")
    columns = ORDER_COLUMNS
    filters = [ChoiceFilter("state", _("State"), Order.State.choices), DateRangeFilter("day")]
    search = ["instrument__code", "security__code"]
    related = ["instrument"]


class OrderPage(MemberPage, DetailPage):
    model = Order

    def get_facts(self) -> list[Fact]:
        order = self.object
        facts = [Fact(column.label, column.html(order)) for column in ORDER_COLUMNS[1:-1]]
        return [
            *facts,
            Fact(_("Security"), order.security and order.security.full_name),
            Fact(_("depository account"), order.account.number),
        ]

    def get_tables(self) -> list[Table]:
        columns = [
            Column(_("Number"), "number", link=True),
            Column(_("Matched amount"), "matched_amount", "money"),
            Column(_("Rate R, %"), "rate", "number"),
            Column(_("State"), "state", "state"),
        ]
        return [Table(columns, Deal.objects.filter(parties__order=self.object), _("Deals"))]

    @action(
        _("Cancel the order"), roles=DEALERS, available=lambda order: can_proceed(order.cancel), danger=True
    )
    def cancel(self) -> None:
        auction.cancel(self.object)
