"""Extension points. Add to them from an app's `extensions.py`."""

from core.hooks import Hook
from members.models import Invoice

# An invoice has been paid in full or cancelled.
invoice_closed: Hook[[Invoice], None] = Hook()
