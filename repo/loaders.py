"""Market prices and depository reports as files."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.files import cells
from core.files.columns import Column
from core.files.tables import Table
from core.loads.kinds import Tally, each_row, file_kind
from core.roles import Role
from members import ledger
from repo.market import prices
from repo.settlement import reports

PRICE_SENDERS = [Role.CLEARING, Role.RISK, Role.TRADING_SYSTEM]
REPORT_SENDERS = [Role.CLEARING, Role.DEPOSITORY]

PRICE_COLUMNS = [
    Column("date", cells.day, ["day", "дата", "күні"]),
    Column(
        "security", cells.code, ["isin", "code", "ticker", "код", "бумага", "ценная бумага", "бағалы қағаз"]
    ),
    Column("price", cells.number, ["market price", "цена", "рыночная цена", "баға", "нарықтық баға"]),
]

_OUTCOMES = {"settled": ["done", "исполнено", "орындалды"], "failed": ["не исполнено", "орындалмады"]}
_FAULTS = {"seller": ["продавец", "сатушы"], "buyer": ["покупатель", "сатып алушы"], "both": ["оба", "екеуі"]}
REPORT_COLUMNS = [
    Column("instruction", cells.code, ["number", "приказ", "поручение", "бұйрық"]),
    Column("outcome", cells.choice(_OUTCOMES), ["result", "результат", "нәтиже"]),
    Column(
        "at_fault",
        cells.choice(_FAULTS),
        ["guilty", "виновная сторона", "айыпты тарап"],
        required=False,
        default="",
    ),
    Column("settled_at", cells.moment, ["time", "время", "уақыты"], required=False, default=None),
    Column("compensation_unpaid", cells.yes_or_no, required=False, default=False),
]


@file_kind(
    "security-prices",
    _("Market prices of securities"),
    roles=PRICE_SENDERS,
    columns=PRICE_COLUMNS,
    key=["date", "security"],
)
def load_prices(table: Table, sender: Any) -> Tally:
    return each_row(table, _store_price)


@file_kind(
    "depository-reports",
    _("Depository reports"),
    roles=REPORT_SENDERS,
    columns=REPORT_COLUMNS,
    key=["instruction"],
)
def load_reports(table: Table, sender: Any) -> Tally:
    # Any row may need the books, and their lock comes before the market's.
    ledger.lock_books()
    return each_row(table, _store_report)


def _store_price(date: date, security: str, price: Decimal) -> bool:
    return prices.set_price(prices.find_security(security), price, date)


def _store_report(
    instruction: str, outcome: str, at_fault: str, settled_at: datetime | None, compensation_unpaid: bool
) -> bool:
    return reports.record(
        reports.find_instruction(instruction), outcome, at_fault, settled_at, compensation_unpaid
    )
