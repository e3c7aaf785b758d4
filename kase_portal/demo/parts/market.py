"""The futures market's daily life: quotes, trades, final prices, and members meeting their calls."""

from datetime import date, time
from decimal import Decimal
from math import ceil

from django.utils.translation import gettext_lazy as _

from clearing import intake
from clearing.market import days, listing
from clearing.market.live import SeriesDay, market_on
from clearing.models import ContractType, SuppliedPrice
from clearing.money import margin_calls
from clearing.session.run import preview_session
from core import alerts, clock
from core.files.source import Source
from core.loads.services import load_now
from kase_portal.demo import cast, trading
from kase_portal.demo.cast import VISITORS_FIRM
from kase_portal.demo.script import Demo, dice, opening, routine, scene
from members import notices
from members.models import Member, User

SHOCK_DAY = -9


@opening(40)
def plan_the_dollars_moves(demo: Demo) -> None:
    trading.PLANNED_MOVES.clear()
    trading.PLANNED_MOVES[demo.days[SHOCK_DAY], "USDKZT"] = Decimal("0.06")
    trading.PLANNED_MOVES[demo.days[-1], "USDKZT"] = Decimal("0.014")


@routine("top_ups", _("Members pay their top-ups"), "09:20")
def pay_top_ups(day: date) -> None:
    is_history = any(planned >= day for planned, _type in trading.PLANNED_MOVES)
    payers = [firm.code for firm in cast.FIRMS if is_history or firm.code != VISITORS_FIRM]
    for call in margin_calls.open_calls().filter(member__code__in=payers):
        trading.pay_top_up(call, round_up_to=Decimal(5_000_000))


@routine("morning", _("Morning trades and quotes arrive"), "10:30")
def morning(day: date) -> None:
    trading.quote(day, time(10, 5))
    trading.trade(day, time(10), time(10, 30))


@routine("afternoon", _("Afternoon trades arrive"), "14:45")
def afternoon(day: date) -> None:
    trading.trade(day, time(10, 30), time(14, 45))
    if not days.is_cleared(day):
        for item in market_on(day).values():
            if item.series.execution_date <= day:
                intake.supply_price(
                    day, item.series.code, SuppliedPrice.Kind.FINAL, trading.fair_price(item, day)
                )
                _list_the_next_quarter(item)


def _list_the_next_quarter(executing: SeriesDay) -> None:
    contract_type: ContractType = executing.series.contract_type
    last = contract_type.series.latest("execution_date").execution_date
    years, month = divmod(last.month + 2, 12)
    code, execution_date = listing.quarterly_series(contract_type, last.year + years, month + 1)
    terms = executing.series.terms_on(clock.today())
    listing.list_series(
        code,
        contract_type,
        execution_date=execution_date,
        starting_price=contract_type.contract.to_tick(executing.price * Decimal("1.045")),
        price_limit=terms.price_limit,
        price_limit_pct=terms.price_limit_pct,
    )


@scene(SHOCK_DAY + 1, "09:40")
def staff_look_into_the_jump(demo: Demo) -> None:
    with cast.playing("clearing"):
        for code in market_on(clock.today()):
            alerts.clear_alert(f"outside-limits:{code}:{demo.days[SHOCK_DAY]}")


@scene(-2, "15:05")
def staff_load_a_file_at_the_second_try(demo: Demo) -> None:
    day = demo.days[-2]
    item = next(iter(market_on(day).values()))
    deal = {
        "time": f"{day:%d.%m.%Y} 15:01:30",
        "series": item.series.code,
        "price": trading.fair_price(item, day),
    }
    content = (
        "trade_id;time;series;buyer;seller;quantity;price\n"
        "N-1;{time};{series};DLTA/C1;SGMA;12;{price}\n"
        "N-2;{time};{series};BETA;{seller};5;{price}\n"
    )
    with cast.playing("clearing") as user:
        for name, seller in (("negotiated.csv", "DELTA/C2"), ("negotiated-corrected.csv", "DLTA/C2")):
            load_now("trades", Source(content.format(seller=seller, **deal).encode(), name), user)


@scene(-1, "15:20")
def the_visitors_firm_sells_too_much(demo: Demo) -> None:
    """However the other parts have left its margin, the day ends with a call."""
    day = demo.days[-1]
    dollar = next(item for item in market_on(day).values() if item.series.contract_type.code == "USDKZT")
    buyers = Member.objects.filter(code__in=["BETA", "GAMA"], status=Member.Status.ACTIVE)
    for attempt in range(5):
        result = next(row for row in preview_session(day).certificates if row.member.code == VISITORS_FIRM)
        if result.top_up:
            return
        lacking = result.margin * Decimal("1.45") - result.initial_margin
        for buyer in buyers:
            intake.report_trade(
                f"{day:%y%m%d}-B{attempt}{buyer.pk}",
                clock.now(),
                dollar.series.code,
                buyer.code,
                VISITORS_FIRM,
                ceil(lacking / dollar.margin_rate / len(buyers)) + dice(day, buyer.code).randint(1, 9),
                trading.fair_price(dollar, day),
            )


@scene(-1, "09:00")
def people_have_read_their_notices(demo: Demo) -> None:
    for user in User.objects.exclude(member=None):
        notices.mark_read(user, notices.unread(user))
