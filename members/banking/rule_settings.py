from datetime import time

from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

WINDOW_OPENS = Setting("transfers.window_opens", _("Transfer orders are taken from"), time(16), "CR 5.11")
WINDOW_CLOSES = Setting("transfers.window_closes", _("Transfer orders are taken until"), time(18), "CR 5.11")
STANDING_ORDER_AHEAD = Setting(
    "transfers.standing_order_days_ahead",
    _("Most days ahead that a standing order may start"),
    366,
    assumed=True,
    maximum=3660,
)
