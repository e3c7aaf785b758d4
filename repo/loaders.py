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
from core.rules.text import Text
from members import ledger
from members.models import User
from repo.market import bonds, prices
from repo.rules.bonds import ACTUAL_365, ACTUAL_ACTUAL, THIRTY_360
from repo.settlement import reports
from repo.trading import holdings

PRICE_SENDERS = [Role.CLEARING, Role.RISK, Role.TRADING_SYSTEM]
TERMS_SENDERS = [Role.CLEARING, Role.RISK]
REPORT_SENDERS = [Role.CLEARING, Role.DEPOSITORY]

_DATE = Column("date", cells.day, ["day", "дата", "күні"])
_SECURITY = Column(
    "security", cells.code, ["isin", "code", "ticker", "код", "бумага", "ценная бумага", "бағалы қағаз"]
)
CLEAN_PRICE = Column(
    "clean_price",
    cells.percent,
    ["чистая цена", "таза баға"],
    required=False,
    help=_("For a bond: in percent of the nominal, without accrued interest."),
)
PRICE_COLUMNS = [
    _DATE,
    _SECURITY,
    Column(
        "price",
        cells.number,
        ["market price", "цена", "рыночная цена", "баға", "нарықтық баға"],
        required=False,
        help=_("In tenge, for a security with no bond terms."),
    ),
    CLEAN_PRICE,
]
_DAY_COUNTS = {
    THIRTY_360: ["30E/360"],
    ACTUAL_365: ["act/365", "факт/365", "фактическое/365"],
    ACTUAL_ACTUAL: ["act/act", "actual/actual (ICMA)", "факт/факт", "фактическое/фактическое"],
}
BOND_COLUMNS = [
    Column("nominal", cells.number, ["face value", "номинал", "номинальная стоимость", "номиналды құны"]),
    Column(
        "coupon_pct", cells.percent, ["coupon rate", "coupon", "ставка купона", "купон", "купон мөлшерлемесі"]
    ),
    Column(
        "coupons_per_year", cells.whole, ["frequency", "купонов в год", "жылына купон саны"], required=False
    ),
    Column("maturity", cells.day, ["maturity date", "дата погашения", "погашение", "өтеу күні"]),
    Column(
        "day_count",
        cells.choice(_DAY_COUNTS),
        ["basis", "база", "временная база", "уақыт базасы"],
        required=False,
    ),
]
_HOLDING_COLUMNS = [
    _DATE,
    Column("account", cells.identifier, ["счет", "счет депо", "шот"]),
    _SECURITY,
    Column("quantity", cells.whole, ["holding", "количество", "остаток", "саны"]),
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
def load_prices(table: Table, sender: User | None) -> Tally:
    warnings: list[Text] = []

    def store(date: date, security: str, price: Decimal | None, clean_price: Decimal | None) -> bool:
        found = prices.find_security(security)
        warning = prices.warning(found, date, price, clean_price)
        if (is_new := prices.record(found, price, clean_price, date)) and warning:
            warnings.append(warning)
        return is_new

    tally = each_row(table, store)
    tally.warnings = warnings
    return tally


@file_kind(
    "depository-reports",
    _("Depository reports"),
    roles=REPORT_SENDERS,
    columns=REPORT_COLUMNS,
    key=["instruction"],
)
def load_reports(table: Table, sender: User | None) -> Tally:
    # Any row may need the books, and their lock comes before the market's.
    ledger.lock_books()
    return each_row(table, _store_report)


@file_kind(
    "bond-terms", _("Bond terms"), roles=TERMS_SENDERS, columns=[_SECURITY, *BOND_COLUMNS], key=["security"]
)
def load_bond_terms(table: Table, sender: User | None) -> Tally:
    return each_row(table, _store_terms)


@file_kind(
    "depository-holdings",
    _("Holdings at the depository"),
    roles=REPORT_SENDERS,
    columns=_HOLDING_COLUMNS,
    key=["date", "account", "security"],
)
def load_holdings(table: Table, sender: User | None) -> Tally:
    return each_row(table, _store_holding)


def _store_terms(security: str, **terms: Any) -> bool:
    return bonds.set_terms(prices.find_security(security), bonds.checked(**terms))


def _store_holding(date: date, account: str, security: str, quantity: int) -> bool:
    return holdings.report(holdings.find_account(account), prices.find_security(security), quantity, date)


def _store_report(
    instruction: str, outcome: str, at_fault: str, settled_at: datetime | None, compensation_unpaid: bool
) -> bool:
    return reports.record(
        reports.find_instruction(instruction), outcome, at_fault, settled_at, compensation_unpaid
    )
