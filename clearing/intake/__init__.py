"""Takes in what the trading system reports: trades, orders and prices."""

from clearing.intake.orders import cancel_order, place_order, reduce_order
from clearing.intake.prices import supply_price
from clearing.intake.trades import Tally, TradeRow, cancel_trade, report_trade, report_trades

__all__ = [
    "Tally",
    "TradeRow",
    "cancel_order",
    "cancel_trade",
    "place_order",
    "reduce_order",
    "report_trade",
    "report_trades",
    "supply_price",
]
