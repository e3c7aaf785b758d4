"""The short way from an empty portal to a first certificate. It is closed once the portal is live."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing import intake
from clearing.market import days, listing
from clearing.market.live import market_on
from clearing.models import Series, Session
from clearing.session.run import run_session
from core import audit, calendar, clock
from core.refusals import Refusal
from kase_portal.golive.checklist import require_setting_up
from members import ledger
from members.models import Member, User


@transaction.atomic
def list_contract(
    user: User,
    code: str,
    *,
    series: str,
    execution_date: date,
    starting_price: Decimal,
    price_limit_pct: Decimal,
    **terms: Any,
) -> Series:
    """A contract type with the `terms`, and its first series."""
    require_setting_up(user)
    if execution_date <= days.trading_day():
        raise Refusal("series_over", _("The execution date must be after %(day)s."), day=days.trading_day())
    contract_type = listing.list_contract_type(code, **terms)
    listed = listing.list_series(
        series,
        contract_type,
        execution_date=execution_date,
        starting_price=starting_price,
        price_limit_pct=price_limit_pct,
    )
    for row in (contract_type, listed):
        audit.record("add", row, _("Added"))
    return listed


def last_closed_day() -> date:
    """The latest working day whose trading is over, so that clearing it takes nothing from today."""
    today = clock.today()
    is_over = calendar.is_working_day(today) and days.closes_at(today) <= clock.now()
    return today if is_over else calendar.previous_working_day(today)


@transaction.atomic
def clear_first_day(
    user: User,
    day: date,
    series: Series,
    buyer: Member | None = None,
    seller: Member | None = None,
    quantity: int | None = None,
    price: Decimal | None = None,
) -> Session:
    """With the trades that have been loaded for the day, and one more if it is given."""
    require_setting_up(user)
    ledger.lock_books()
    days.require_open(day)
    if not Member.objects.filter(status__in=Member.TRADING).exists():
        raise Refusal("no_members", _("No firm can trade yet. Admit one, and credit its first payments."))
    if (listed := market_on(day).get(series.code)) is None:
        raise Refusal(
            "series_not_live", _("%(series)s is not traded on %(day)s."), series=series.code, day=day
        )
    if buyer and seller and quantity and price is not None:
        if not listed.lower <= price <= listed.upper:
            message = _("The price must be from %(lower)s to %(upper)s.")
            raise Refusal("outside_limits", message, "CR 16", lower=listed.lower, upper=listed.upper)
        made_at = min(days.closes_at(day), clock.now())
        intake.report_trade(f"FIRST-{day}", made_at, series.code, buyer.code, seller.code, quantity, price)
    elif buyer or seller or quantity or price is not None:
        raise Refusal(
            "half_a_trade", _("Give the buyer, the seller, the quantity and the price, or none of them.")
        )
    days.declare_complete(day)
    session = run_session(day)
    assert session is not None
    return session
