from clearing import hooks
from clearing.money import payment_hooks
from clearing.transfers import orders, receipts
from members import hooks as member_hooks

hooks.reserved_margin.add(orders.reserved)
payment_hooks.recorded_by_hand.add(receipts.note_payment)
payment_hooks.payment_returned.add(receipts.follow_return)
member_hooks.invoice_paid_by_hand.add(receipts.note_invoice_payment)
