"""The files of the trading system: trades, orders and prices."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing import intake
from clearing.intake import warnings
from clearing.models import Order, SuppliedPrice
from core.files import cells
from core.files.columns import Column
from core.files.tables import Table
from core.loads.kinds import Tally, each_row, file_kind
from core.roles import Role
from core.rules.text import Text
from members.models import User

FEED_ROLES = (Role.TRADING_SYSTEM, Role.CLEARING)
PRICE_ROLES = (*FEED_ROLES, Role.RISK)


def _names(spelled: str) -> list[str]:
    return spelled.split(", ")


_DATES = _names(
    "date, day, trade date, trading day, дата, дата сделки, торговый день, күн, күні, мәміле күні"
)
_TIME = Column(
    "time",
    cells.moment,
    _names(
        "trade time, order time, date and time, datetime, timestamp, placed at, время, время сделки, "
        "время заявки, дата и время, дата/время, дата и время сделки, время заключения, "
        "уақыт, уақыты, мәміле уақыты, өтінім уақыты, күні мен уақыты, күні және уақыты"
    ),
    date_aliases=_DATES,
)
_SERIES = Column(
    "series",
    cells.code,
    _names(
        "series code, instrument, contract, symbol, ticker, серия, код серии, инструмент, код инструмента, "
        "контракт, фьючерс, тикер, сериясы, серия коды, құрал, құрал коды, келісімшарт"
    ),
)
_QUANTITY = Column(
    "quantity",
    cells.quantity,
    _names(
        "qty, contracts, lots, количество, кол-во, количество контрактов, кол-во контрактов, "
        "саны, сан, келісімшарттар саны, volume, объем, мөлшері, көлем, көлемі"
    ),
)
_PRICE = Column(
    "price", cells.number, _names("trade price, цена, цена сделки, цена заявки, баға, бағасы, мәміле бағасы")
)

TRADE_COLUMNS = [
    Column(
        "trade_id",
        cells.identifier,
        _names(
            "trade no, trade number, deal id, deal no, номер сделки, id сделки, код сделки, ид сделки, "
            "идентификатор сделки, мәміле нөмірі, мәміле №, мәміленің нөмірі, мәміле id, мәміле коды, "
            "trade, deal, сделка, мәміле, id, идентификатор, number, номер, нөмір, нөмірі"
        ),
    ),
    _TIME,
    _SERIES,
    Column(
        "buyer",
        cells.code,
        _names("buyer account, buyer code, покупатель, код покупателя, счет покупателя, сатып алушы"),
    ),
    Column(
        "seller",
        cells.code,
        _names("seller account, seller code, продавец, код продавца, счет продавца, сатушы"),
    ),
    _QUANTITY,
    _PRICE,
]

ORDER_COLUMNS = [
    Column(
        "order_id",
        cells.identifier,
        _names(
            "order no, order number, номер заявки, id заявки, код заявки, өтінім нөмірі, өтінім №, "
            "order, заявка, өтінім, id, number, номер, нөмір, нөмірі"
        ),
    ),
    _TIME,
    Column("account", cells.code, _names("member, счет, торговый счет, участник, шот, шоты, қатысушы")),
    _SERIES,
    Column(
        "side",
        cells.choice(
            {
                Order.Side.BUY.value: _names("b, bid, покупка, купля, купить, сатып алу"),
                Order.Side.SELL.value: _names("s, ask, offer, продажа, продать, сату"),
            }
        ),
        _names("direction, buy/sell, направление, сторона, операция, бағыт, бағыты, тарап"),
    ),
    _QUANTITY,
    _PRICE,
    Column("reduced_at", cells.moment, _names("время исполнения, орындалу уақыты"), required=False),
    Column("remaining", cells.whole, _names("остаток, қалдық, қалдығы"), required=False),
    Column(
        "ended_at",
        cells.moment,
        _names("cancelled at, время снятия, время отмены, алып тастау уақыты"),
        required=False,
    ),
]

PRICE_COLUMNS = [
    Column("date", cells.day, _DATES),
    _SERIES,
    Column(
        "kind",
        cells.choice(
            {
                SuppliedPrice.Kind.THEORETICAL.value: _names(
                    "theoretical price, теоретическая, теоретическая цена, теориялық, теориялық баға"
                ),
                SuppliedPrice.Kind.FINAL.value: _names(
                    "final price, окончательная, окончательная цена, түпкілікті, түпкілікті баға"
                ),
            }
        ),
        _names("type, price type, вид, вид цены, тип, тип цены, түр, түрі, баға түрі"),
    ),
    _PRICE,
]


@file_kind(
    "trades",
    _("Futures trades"),
    roles=FEED_ROLES,
    columns=TRADE_COLUMNS,
    key=["trade_id"],
    help=_("A buyer or seller is a member's code, or member/client."),
)
def load_trades(table: Table, sender: User | None) -> Tally:
    return intake.report_batches(table.batches(), table.faults)


@file_kind(
    "orders",
    _("Futures orders"),
    roles=FEED_ROLES,
    columns=ORDER_COLUMNS,
    help=_("Repeat an order's row for each further partial fill."),
)
def load_orders(table: Table, sender: User | None) -> Tally:
    return intake.report_orders(
        (intake.OrderRow(number, **row) for number, row in table.rows()), table.faults
    )


@file_kind(
    "prices",
    _("Theoretical and final prices"),
    roles=PRICE_ROLES,
    columns=PRICE_COLUMNS,
    key=["date", "series", "kind"],
    help=_("The kind is “theoretical” or “final”. A price replaces an earlier one until its day is cleared."),
)
def load_prices(table: Table, sender: User | None) -> Tally:
    doubts: list[Text] = []

    def supply(date: date, series: str, kind: str, price: Decimal) -> bool:
        is_new = intake.offer_price(date, series, kind, price)[1]
        if is_new and (warning := warnings.about_price(date, series, kind, price)):
            doubts.append(warning)
        return is_new

    tally = each_row(table, supply)
    tally.warnings = doubts
    return tally
