from members import hooks
from members.suspensions import arrears

hooks.invoice_closed.add(arrears.follow_invoice)
