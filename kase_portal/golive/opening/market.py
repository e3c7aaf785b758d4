"""The exchange itself and what it lists."""

from decimal import Decimal
from typing import Any, TypeVar

from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from clearing.makers import appointments
from clearing.models import ContractTerms, ContractType, Series, SeriesTerms, SpreadRate
from core import clock
from core.dated_settings import SETTINGS
from core.files.faults import excerpt
from core.models import DayOverride, Decision
from core.refusals import Refusal
from core.snapshot import forget
from core.validation import checked, save_valid
from kase_portal.golive.opening import tables
from kase_portal.golive.opening.state import Opening, Row
from members.models import Member

_Listed = TypeVar("_Listed", ContractType, Series)

_SOURCE = "The opening state"
_DETAILS = {
    "name": "bank.beneficiary",
    "name_ru": "bank.beneficiary.ru",
    "name_kk": "bank.beneficiary.kk",
    "bank": "bank.name",
    "bank_ru": "bank.name.ru",
    "bank_kk": "bank.name.kk",
    "iban": "bank.iban",
    "bik": "bank.bik",
    "bin": "bank.bin",
    "kbe": "bank.kbe",
}


def changes_details(opening: Opening) -> bool:
    """Whether the file replaces any that the portal has, as against filling in blanks."""
    return any(SETTINGS[key].current() for key in _new_details(opening))


def _new_details(opening: Opening) -> dict[str, str]:
    given = {key: getattr(opening.exchange, column) for column, key in _DETAILS.items()}
    return {key: value for key, value in given.items() if value and value != SETTINGS[key].current()}


def describe_exchange(opening: Opening) -> None:
    def change_setting(row: Row) -> None:
        if row.key in _DETAILS.values():
            raise Refusal("exchange_detail", _("Give this in the table “exchange”."))
        if row.key not in SETTINGS:
            raise Refusal("unknown_setting", _("There is no setting %(key)s."), key=excerpt(row.key))
        SETTINGS[row.key].change(row.value, clock.today(), _SOURCE)

    def override_day(row: Row) -> None:
        override = DayOverride.objects.filter(day=row.day).first() or DayOverride(day=row.day)
        override.is_working, override.reason = row.working, _SOURCE
        save_valid(override)

    for key, value in _new_details(opening).items():
        SETTINGS[key].change(value, clock.today(), _SOURCE)
    opening.store_each(tables.SETTINGS, change_setting)
    opening.store_each(tables.CALENDAR, override_day)
    forget()


def list_contracts(opening: Opening) -> dict[str, Series]:
    """What was listed by hand is kept, if the file says the same."""
    types = ContractType.objects.in_bulk(field_name="code")
    series = Series.objects.in_bulk(field_name="code")
    dated: list[Any] = []

    def list_type(row: Row) -> None:
        terms = {
            "guarantee": row.guarantee,
            "maintenance_pct": row.maintenance_pct,
            "limit_rule": row.limit_rule,
        }
        if known := types.get(row.code):
            require_same(known, tick=row.tick, tick_value=row.tick_value)
            require_same(known.terms_on(opening.day), **terms)
            return
        fields = {"name": row.name or row.code, "underlying": row.underlying or ContractType.Underlying.OTHER}
        types[row.code] = _saved(
            ContractType(code=row.code, tick=row.tick, tick_value=row.tick_value, **fields)
        )
        dated.append(checked(ContractTerms(contract_type=types[row.code], valid_from=opening.day, **terms)))

    def list_series(row: Row) -> None:
        fields = {
            "contract_type": types[row.type],
            "execution_date": row.execution_date,
            "starting_price": row.price,
        }
        terms = {
            "price_limit": row.price_limit,
            "price_limit_pct": row.price_limit_pct,
            "margin_rate": row.margin_rate,
        }
        if known := series.get(row.code):
            is_listed = not known.listed_on or known.listed_on <= opening.day
            require_same(known, **fields, **({} if is_listed else {"listed_on": row.listed_on}))
            require_same(known.terms_on(opening.day), **terms)
            return
        series[row.code] = _saved(Series(code=row.code, listed_on=row.listed_on, **fields))
        dated.append(checked(SeriesTerms(series=series[row.code], valid_from=opening.day, **terms)))

    def set_spread(row: Row) -> None:
        pair = {"first": series[row.series], "second": series[row.other_series]}
        dated.append(checked(SpreadRate(rate=row.rate, valid_from=opening.day, **pair)))

    opening.store_each(tables.CONTRACT_TYPES, list_type)
    opening.store_each(tables.SERIES, list_series)
    opening.store_each(tables.SPREADS, set_spread)
    ContractTerms.objects.bulk_create(row for row in dated if isinstance(row, ContractTerms))
    SeriesTerms.objects.bulk_create(row for row in dated if isinstance(row, SeriesTerms))
    SpreadRate.objects.bulk_create(
        (row for row in dated if isinstance(row, SpreadRate)),
        update_conflicts=True,
        unique_fields=["first", "second", "valid_from"],
        update_fields=["rate"],
    )
    return series


def _saved(row: _Listed) -> _Listed:
    checked(row).save()
    return row


def require_same(known: Model, **given: object) -> None:
    for name, value in given.items():
        if (held := getattr(known, name)) != value:
            message = _("The portal already has %(record)s, and its %(field)s is %(held)s, not %(given)s.")
            raise Refusal(
                "differs_from_portal",
                message,
                record=str(known),
                field=name,
                held=held.normalize() if isinstance(held, Decimal) else held,
                given=value,
            )


def appoint_makers(opening: Opening, members: dict[str, Member], series: dict[str, Series]) -> None:
    def appoint(row: Row) -> None:
        decision = Decision.objects.get_or_create(
            body=Decision.Body.BOARD,
            decided_on=row.decided_on or opening.day,
            minute_number=row.minute_number,
            subject="Market makers, as the opening state gives them",
        )[0]
        appointments.appoint(members[row.member], series[row.series], decision)

    opening.store_each(tables.MARKET_MAKERS, appoint)
