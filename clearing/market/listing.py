"""Lists contract types, series and spreads, with the same checks as the admin's forms."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from clearing.models import ContractTerms, ContractType, Series, SeriesTerms, SpreadRate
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


def set_spread_rate(first: Series, second: Series, rate: Decimal) -> SpreadRate:
    return save_valid(SpreadRate(first=first, second=second, rate=rate))


def quarterly_series(contract_type: ContractType, year: int, month: int) -> tuple[str, date]:
    """KASE's code and execution date for the month: F_USDKZT2506, on the 15th or the next working day."""
    execution_date = calendar.working_day_from(date(year, month, QUARTERLY_EXECUTION_DAY))
    return f"F_{contract_type.code}{year % 100:02}{month:02}", execution_date
