from clearing import hooks
from clearing.transfers import orders

hooks.reserved_margin.add(orders.reserved)
