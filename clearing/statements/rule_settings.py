from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

MATCH_DAYS = Setting(
    "statements.match_days",
    _("Most days between a bank statement's line and the journal entry that it may be"),
    5,
    assumed=True,
    maximum=60,
)
