"""Takes in what the trading system reports: trades, orders and prices."""

from clearing.intake.orders import OrderRow, cancel_order, place_order, reduce_order, report_orders
from clearing.intake.prices import offer_price, supply_price
from clearing.intake.trades import TradeRow, cancel_trade, report_batches, report_trade, report_trades

__all__ = [
    "OrderRow",
    "TradeRow",
    "cancel_order",
    "cancel_trade",
    "offer_price",
    "place_order",
    "reduce_order",
    "report_batches",
    "report_orders",
    "report_trade",
    "report_trades",
    "supply_price",
]
