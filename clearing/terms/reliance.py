"""Whether members rely on a contract's terms yet. Until they do, one person may list and correct it."""

from django.utils.translation import gettext_lazy as _

from clearing.market import days
from clearing.models import (
    ContractType,
    DayFlow,
    MemberPosition,
    Order,
    PositionMove,
    Series,
    SeriesTerms,
)
from clearing.rules.price_limit import DayLimits
from core.refusals import Refusal
from core.rules.text import Tenge
from members.models import Account


def is_in_use(series: Series) -> bool:
    used = (series.results, DayFlow.objects, Order.objects, PositionMove.objects)
    return any(rows.filter(series=series).exists() for rows in used)


def is_held(series: Series) -> bool:
    """Any trade that is not yet cleared counts, as it may have opened a position."""
    session = days.last_session()
    uncleared = {"series": series, **({"day__gt": session.day} if session else {})}
    return (
        MemberPosition.objects.filter(session=session, series=series).exclude(long_total=0).exists()
        or DayFlow.objects.filter(**uncleared).exclude(bought=0).exists()
        or PositionMove.objects.filter(**uncleared).exists()
    )


def is_open(series: Series) -> bool:
    is_listed = series.listed_on is None or series.listed_on <= days.trading_day()
    return is_in_use(series) or (is_listed and _has_members(series.contract_type))


def is_relied_on(contract_type: ContractType) -> bool:
    return _has_members(contract_type) or any(map(is_in_use, contract_type.series.all()))


def _has_members(contract_type: ContractType) -> bool:
    return Account.objects.filter(kind=Account.Kind.GUARANTEE, fund=contract_type.code).exists()


def require_ordinary_cover(terms: SeriesTerms) -> None:
    """A listing must not bring in, by one person, a rate that only the Board could have lowered."""
    series = terms.series
    limits = DayLimits(series.contract, series.starting_price, terms.price_limit, terms.price_limit_pct, None)
    if terms.margin_rate is not None and terms.margin_rate < limits.margin_rate:
        message = _("A margin rate below %(rate)s needs a decision. Enter it once the series is traded.")
        raise Refusal("rate_needs_decision", message, "CR 12.3", rate=Tenge(limits.margin_rate))
