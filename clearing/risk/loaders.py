"""Price history for back-tests."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.intake.checks import HIGHEST_PRICE, ID_LENGTH
from clearing.loaders import PRICE_COLUMNS
from clearing.models.contracts import SMALLEST_PRICE
from clearing.risk.models import PastPrice
from core import clock
from core.files import cells
from core.files.columns import Column
from core.files.limits import TooLarge
from core.files.tables import Table
from core.loads.kinds import Tally, file_kind
from core.refusals import Conflict, Refusal
from core.roles import Role
from core.rules.text import Input
from members.models import User

MOST_ROWS = 100_000
# A published table has a column for each of these, and no column of codes.
NAMED_COLUMNS = {
    "USDKZT": ["USD/KZT", "USD", "доллар США", "АҚШ доллары"],
    "EURKZT": ["EUR/KZT", "EUR", "евро", "еуро"],
    "RUBKZT": ["RUB/KZT", "RUB", "российский рубль", "Ресей рублі"],
    "KASE": ["KASE index", "индекс KASE", "KASE индексі"],
}

_DATE, _SERIES, _KIND, _PRICE = PRICE_COLUMNS
COLUMNS = [
    _DATE,
    Column("code", cells.code, ["код", "series", *_SERIES.aliases], required=False),
    replace(_PRICE, aliases=[*_PRICE.aliases, "rate", "close", "курс", "бағам"], required=False),
    *(Column(name, cells.number, aliases, required=False) for name, aliases in NAMED_COLUMNS.items()),
]


def read_prices(table: Table) -> tuple[dict[tuple[str, date], Decimal], int]:
    """Prices by history and day, and the number of rows with none, as a holiday's may be."""
    prices: dict[tuple[str, date], Decimal] = {}
    skipped = 0
    for number, row in table.rows():
        if table.count > MOST_ROWS:
            message = _("The file has more than %(limit)s rows. Split it into several.")
            raise TooLarge("too_many_rows", message, limit=MOST_ROWS)
        day = row["date"]
        places = [(row["code"], row["price"]), *((name, row[name]) for name in NAMED_COLUMNS)]
        given = [(history, price) for history, price in places if price is not None]
        skipped += not given
        for history, price in given:
            refusal = _fault(history, day, price)
            if refusal is None and prices.setdefault((history, day), price) != price:
                refusal = Conflict("conflict", _("An earlier row has another price for %(day)s."), day=day)
            if refusal:
                table.faults.add(number, "", refusal)
    if not prices:
        message = _("No prices were found. Give the columns code and price, or one of: %(names)s.")
        raise Refusal("no_prices", message, names=", ".join(NAMED_COLUMNS))
    return prices, skipped


def _fault(history: str | None, day: date, price: Decimal) -> Refusal | None:
    if not history or len(history) > ID_LENGTH:
        message = _("Name the history in a column “code”, in at most %(most)s characters.")
        return Refusal("no_code", message, most=ID_LENGTH)
    if day > clock.today():
        return Refusal("future_day", _("%(day)s has not come yet."), day=day)
    if not 0 < price <= HIGHEST_PRICE or price % SMALLEST_PRICE:
        message = _("A past price is above zero and at most %(most)s, with up to six decimals.")
        return Refusal("bad_price", message, most=HIGHEST_PRICE)
    return None


def _listing(table: Table) -> Iterator[Sequence[object]]:
    yield ["code", "date", "price"]
    for (history, day), price in sorted(read_prices(table)[0].items()):
        yield [history, day, price]


@file_kind(
    "price-history",
    _("Price history for back-tests"),
    roles=[Role.RISK],
    columns=COLUMNS,
    listing=_listing,
    help=_("Give a code and a price, or a column named after the asset. A price replaces an earlier one."),
)
def load_history(table: Table, sender: User | None) -> Tally:
    prices, skipped = read_prices(table)
    names = sorted({history for history, _day in prices})
    stored = PastPrice.objects.filter(history__in=names).values_list("history", "day", "price")
    known = {(history, day): price for history, day, price in stored}
    changed = {key: price for key, price in prices.items() if known.get(key) != price}
    PastPrice.objects.bulk_create(
        [PastPrice(history=history, day=day, price=price) for (history, day), price in changed.items()],
        batch_size=5000,
        update_conflicts=True,
        unique_fields=["history", "day"],
        update_fields=["price"],
    )
    facts: list[Input] = [
        (_("Price history"), ", ".join(names[:20])),
        (_("Prices replaced"), len(changed.keys() & known)),
        (_("Rows skipped for want of a price"), skipped),
    ]
    return Tally(len(changed), len(prices) - len(changed), facts)
