"""Extension points. Add to them from an app's `extensions.py`."""

from datetime import date, datetime
from decimal import Decimal

from core.hooks import Hook
from members.models import Entry, Invoice, User

# An invoice has been paid in full or cancelled.
invoice_closed: Hook[[Invoice], None] = Hook()
# Staff have marked so much of an invoice as paid, by this entry.
invoice_paid_by_hand: Hook[[Invoice, Entry, Decimal], None] = Hook()
# When a market opens on a day. A suspension for arrears starts no sooner than the next opening.
market_opens: Hook[[date], datetime] = Hook()
# The path at which a user chooses a password.
password_link: Hook[[User], str] = Hook()
# Secret keys, other than those in the settings, under which second-factor secrets may be stored.
other_secret_keys: Hook[[], list[str]] = Hook()
