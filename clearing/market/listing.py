"""Lists contract types, series and spreads, with the same checks as the admin's forms."""

from datetime import date
from decimal import Decimal
from itertools import takewhile

from django.db import transaction

from clearing.models import ContractTerms, ContractType, Series, SeriesTerms, SpreadRate
from clearing.models.contracts import in_force
from core import calendar
from core.validation import save_valid

QUARTERLY_EXECUTION_DAY = 15


@transaction.atomic
def list_contract_type(
    code: str,
    *,
    tick: Decimal,
    tick_value: Decimal,
    guarantee: Decimal,
    maintenance_pct: Decimal,
    limit_rule: int = ContractTerms.LimitRule.PROCEDURE,
    name: str = "",
    underlying: str = ContractType.Underlying.OTHER,
) -> ContractType:
    contract_type = save_valid(
        ContractType(code=code, name=name or code, underlying=underlying, tick=tick, tick_value=tick_value)
    )
    save_valid(
        ContractTerms(
            contract_type=contract_type,
            guarantee=guarantee,
            maintenance_pct=maintenance_pct,
            limit_rule=limit_rule,
        )
    )
    return contract_type


@transaction.atomic
def list_series(
    code: str,
    contract_type: ContractType,
    *,
    execution_date: date,
    starting_price: Decimal,
    price_limit: Decimal | None = None,
    price_limit_pct: Decimal | None = None,
) -> Series:
    series = save_valid(
        Series(
            code=code,
            contract_type=contract_type,
            execution_date=execution_date,
            starting_price=starting_price,
        )
    )
    limits = {"price_limit": price_limit, "price_limit_pct": price_limit_pct}
    save_valid(SeriesTerms(series=series, **limits))
    return series


def set_figure(
    contract_type: ContractType, name: str, value: Decimal | int, valid_from: date
) -> ContractTerms:
    """One of the type's terms, from a day. Later terms that only carried the old figure over follow it."""
    history = ContractTerms.objects.filter(contract_type=contract_type).order_by("valid_from")
    terms = in_force(history, valid_from)
    old = getattr(terms, name)
    if terms.valid_from != valid_from:
        terms.pk, terms.valid_from, terms._state.adding = None, valid_from, True
    setattr(terms, name, value)
    save_valid(terms)
    carried = takewhile(lambda row: getattr(row, name) == old, history.filter(valid_from__gt=valid_from))
    history.filter(pk__in=[row.pk for row in carried]).update(**{name: value})
    return terms


def set_spread_rate(first: Series, second: Series, rate: Decimal) -> SpreadRate:
    return save_valid(SpreadRate(first=first, second=second, rate=rate))


def quarterly_series(contract_type: ContractType, year: int, month: int) -> tuple[str, date]:
    """KASE's code and execution date for the month: F_USDKZT2506, on the 15th or the next working day."""
    execution_date = calendar.working_day_from(date(year, month, QUARTERLY_EXECUTION_DAY))
    return f"F_{contract_type.code}{year % 100:02}{month:02}", execution_date
