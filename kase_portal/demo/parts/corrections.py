"""A file with a slipped decimal point is released, and put right that evening. Later a trade is voided."""

from decimal import Decimal

from clearing.corrections import reopening, voids, withdrawals
from clearing.corrections.remedies import Remedy, Terms
from clearing.market.live import market_on
from clearing.session import doubts
from core.files.source import Source
from core.loads.models import Load
from core.loads.services import load_now
from kase_portal.demo import cast, trading
from kase_portal.demo.script import Demo, scene
from members.approvals import services

_DAY = -14


def _load(demo: Demo, name: str, slip: int) -> Load:
    day = demo.days[_DAY]
    item = [item for item in market_on(day).values() if item.series.contract_type.code == "USDKZT"][-1]
    price, time = trading.fair_price(item, day), f"{day:%d.%m.%Y} 15:02"
    content = (
        "trade_id;time;series;buyer;seller;quantity;price\n"
        f"V-1;{time};{item.series.code};ALFA;SGMA;1;{price * Decimal(slip)}\n"
        f"V-2;{time};{item.series.code};ALFA/C1;BETA;2;{price}\n"
    )
    with cast.playing("clearing") as user:
        return load_now("trades", Source(content.encode(), name), user)


def _correct(remedy: Remedy, terms: Terms, reason: str) -> None:
    with cast.playing("clearing") as user:
        approval = remedy.prepare(user, terms, reason)
    with cast.playing("clearing2") as user:
        services.approve(approval, user)


@scene(_DAY, "15:10")
def a_decimal_point_slips(demo: Demo) -> None:
    demo.kept["slipped file"] = _load(demo, "by-telephone.csv", 10)


@scene(_DAY, "15:40")
def the_doubt_is_released_in_haste(demo: Demo) -> None:
    day = demo.days[_DAY]
    with cast.playing("clearing2") as user:
        doubts.release(day, user, doubts.doubts_on(day).fingerprint, "The desk says that the file is right")


@scene(_DAY, "16:10")
def the_day_is_cleared_again(demo: Demo) -> None:
    day, reason = demo.days[_DAY], "V-1 was typed at ten times its price"
    _correct(reopening.REOPENING, reopening.terms_for(day), reason)
    _correct(withdrawals.WITHDRAWAL, withdrawals.terms_for(demo.kept["slipped file"]), reason)
    _load(demo, "by-telephone-corrected.csv", 1)
    _correct(reopening.CLEARING_AGAIN, reopening.terms_for(day), reason)


@scene(_DAY + 1, "11:20")
def a_trade_is_voided(demo: Demo) -> None:
    _correct(voids.VOID, voids.terms_for("V-2"), "Both sides say that it was reported twice")
