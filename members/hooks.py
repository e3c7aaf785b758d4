"""Extension points. Add to them from an app's `extensions.py`."""

from datetime import date, datetime

from core.hooks import Hook
from members.models import Invoice

# An invoice has been paid in full or cancelled.
invoice_closed: Hook[[Invoice], None] = Hook()
# When a market opens on a day. A suspension for arrears starts no sooner than the next opening.
market_opens: Hook[[date], datetime] = Hook()
