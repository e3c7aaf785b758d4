"""The visitor's firm makes the market in the nearest index future, and everyone pays a fee per contract."""

from datetime import date, time
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing import intake
from clearing.makers import appointments, billing, obligations, states
from clearing.makers.models import Condition
from clearing.makers.rule_settings import FEE
from clearing.market import days
from clearing.market.live import market_on
from clearing.models import ContractType, Order, Series
from core import clock
from kase_portal.demo import cast, trading
from kase_portal.demo.cast import VISITORS_FIRM
from kase_portal.demo.script import Demo, decision, dice, routine, scene
from members import invoices
from members.models import Invoice, Member, Suspension

FIRST_DAY = -5


def _nearest_index() -> Series:
    return obligations.quarterly(ContractType.objects.get(code="INKASE"))[0]


@scene(FIRST_DAY, "09:10")
def a_fee_and_a_maker(demo: Demo) -> None:
    FEE.change(Decimal(25), clock.today(), "Demo")
    with cast.playing("membership"):
        appointments.appoint(cast.member(VISITORS_FIRM), _nearest_index(), decision("A market maker"))


@routine("makers", _("Market makers quote"), "14:50")
def quote(day: date) -> None:
    """The day's quotes, in one report. The bid is partly filled, and it takes a while to make it up."""
    makers = appointments.in_force(day).filter(member__status=Member.Status.ACTIVE)
    makers = makers.exclude(member__in=Suspension.in_force(day).values("member"))
    makers = makers.exclude(series__listed_on__gt=day)
    for maker in makers if not days.is_cleared(day) else ():
        item, luck = market_on(day)[maker.series.code], dice(day, "makers")
        price, tick = trading.fair_price(item, day), item.series.contract.to_tick
        away = Decimal("0.2") if maker.series.contract_type.underlying == "currency" else price / 100
        bid, offer = tick(price - away), tick(price + away)
        if bid <= item.lower or offer >= item.upper:
            continue
        filled, made_up = time(11, luck.randrange(60)), time(12, luck.randrange(60))
        orders = [
            (time(10, 2), Order.Side.BUY, 100, bid),
            (time(10, 2), Order.Side.SELL, 100, offer),
            (made_up, Order.Side.BUY, 40, bid),
        ]
        for number, (hour, side, size, quoted) in enumerate(orders):
            order_id = f"M-{maker.pk}-{number}"
            intake.place_order(
                order_id, clock.at(day, hour), maker.member.code, maker.series.code, side, size, quoted
            )
        intake.reduce_order(f"M-{maker.pk}-0", clock.at(day, filled), 60)


@scene(-4, "09:15")
def the_board_finds_the_market_volatile(demo: Demo) -> None:
    with cast.playing("risk"):
        states.declare(_nearest_index(), Condition.VOLATILE, decision("A volatile market in the index"))


@scene(-2, "09:15")
def the_market_calms(demo: Demo) -> None:
    with cast.playing("risk"):
        states.declare(_nearest_index(), Condition.NORMAL, decision("A normal market in the index"))


@scene(-1, "11:00")
def the_maker_applies(demo: Demo) -> None:
    with cast.playing(f"{VISITORS_FIRM.lower()}.operator"):
        states.apply(cast.member(VISITORS_FIRM), _nearest_index(), "The index has been moving sharply.")


@scene(-1, "15:45")
def an_invoice_whatever_the_date(demo: Demo) -> None:
    firm = cast.member(VISITORS_FIRM)
    if not firm.invoices.filter(kind=Invoice.Kind.FUTURES_FEES).exists() and billing.accrued(firm):
        with cast.playing("clearing"):
            billing.invoice_early(firm)


@routine("fees", _("Members pay their fees"), "15:50")
def pay_fees(day: date) -> None:
    """The visitor's firm is left to pay its own."""
    for invoice in invoices.unpaid():
        if invoice.kind == Invoice.Kind.FUTURES_FEES and invoice.member.code != VISITORS_FIRM:
            invoices.pay(invoice, invoice.outstanding, f"demo:{day}")
