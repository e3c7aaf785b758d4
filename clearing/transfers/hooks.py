"""What the bank's statements know, which the app above this one keeps."""

from datetime import date
from decimal import Decimal

from core.hooks import Hook

# The latest closing balance, and its day.
bank_balance: Hook[[], tuple[Decimal, date] | None] = Hook()
# Those of these journal entries that a statement's line stands for.
seen_at_bank: Hook[[list[int]], set[int]] = Hook()
# The users who have loaded a statement, matched its columns or decided on its lines. "" is the command line.
vouchers: Hook[[], set[str]] = Hook()
