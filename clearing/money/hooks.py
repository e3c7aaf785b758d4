"""Where the apps that watch over payments hear of them. Add to these from an app's `extensions.py`."""

from clearing.models import Payment, PaymentReturn
from core.hooks import Hook

# Staff have recorded a new payment under this reference of the bank's. A refusal undoes it.
recorded_by_hand: Hook[[Payment, str], None] = Hook()
# A payment has been taken back, or moved to another member.
payment_returned: Hook[[PaymentReturn], None] = Hook()
