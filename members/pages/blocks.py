"""How postings are shown, to members and staff alike."""

from django.utils.translation import gettext_lazy as _

from core.web import Column

AMOUNT_COLUMNS = [
    Column(_("Money in"), lambda row: row.amount if row.amount > 0 else None, "money"),
    Column(_("Money out"), lambda row: -row.amount if row.amount < 0 else None, "money"),
    Column(_("Balance"), "balance_after", "money"),
]
