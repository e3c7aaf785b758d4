"""ZETA is short of dollars when the tenge falls. It defaults, and has since repaid a part."""

from decimal import Decimal

from clearing import intake
from clearing.defaults import dues, guarantee_calls, orders
from clearing.market.live import market_on
from clearing.models import Payment
from clearing.money import payments
from clearing.money.contributions import contributions
from core import clock
from kase_portal.demo import cast, trading
from kase_portal.demo.parts.firms import admit
from kase_portal.demo.parts.market import SHOCK_DAY
from kase_portal.demo.script import Demo, opening, scene
from members.models import Member

ZETA = cast.Firm("ZETA", "Zeta Aral Invest", Member.Kind.NON_BANK, Decimal(36_000_000), clients=2)
SALES = [("BETA", "ZETA", 930), ("DLTA", "ZETA/C1", 410), ("SGMA", "ZETA/C2", 285)]


@opening(25)
def admit_zeta(demo: Demo) -> None:
    admit(ZETA, serial=26)


@scene(SHOCK_DAY - 2, "11:10")
def zeta_sells_dollars(demo: Demo) -> None:
    day = clock.today()
    dollar = next(item for item in market_on(day).values() if item.series.contract_type.code == "USDKZT")
    price = trading.fair_price(dollar, day)
    for buyer, seller, quantity in SALES:
        intake.report_trade(
            f"{day:%y%m%d}-Z{buyer}", clock.now(), dollar.series.code, buyer, seller, quantity, price
        )


@scene(SHOCK_DAY + 1, "12:20")
def a_liquidation_order_is_partly_filled(demo: Demo) -> None:
    for order in orders.offered():
        if order.default.member.code == ZETA.code:
            trade = (order.series.code, ZETA.code, "BETA", order.remaining // 3, order.limit_price)
            intake.report_trade(f"{clock.today():%y%m%d}-{order}", clock.now(), *trade)


@scene(SHOCK_DAY + 4, "11:40")
def zeta_repays_a_part(demo: Demo) -> None:
    owed = dues.dues_of(dues.after_waterfall().get(member__code=ZETA.code))
    amount = round((owed.reserve + owed.members * Decimal("0.4")) / 1000) * Decimal(1000)
    payments.receive("demo:zeta:repayment", cast.member(ZETA.code), amount, Payment.Purpose.MARGIN)


@scene(SHOCK_DAY + 7, "11:20")
def members_refill_their_contributions(demo: Demo) -> None:
    """All of them, so that no firm is ruined when the visitor moves the clock on."""
    for call in guarantee_calls.open_calls():
        short = contributions(call.member)[call.fund].short
        payments.receive(
            f"demo:refill:{call.pk}", call.member, short, Payment.Purpose.GUARANTEE, fund=call.fund
        )
