from datetime import time

from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

TRADING_OPENS = Setting("futures.opens", _("Futures trading opens"), time(10), "CR 2.4")
TRADING_CLOSES = Setting(
    "futures.closes", _("Futures trading closes, and the session runs"), time(15, 30), "CR 2.4"
)
HOLD_SESSION = Setting(
    "session.hold", _("Hold the session until the day is declared complete"), False, assumed=True
)
STANDING_MINUTES = Setting(
    "session.standing_minutes",
    _("Minutes an order must stand to set the settlement price"),
    30,
    "CR 11.4",
    maximum=1440,
)
IDLE_DAYS = Setting(
    "session.idle_days", _("Trading days without a trade before a series is flagged"), 5, "CR 11.5", minimum=1
)
CALL_DUE = Setting("margin_call.due", _("Margin calls fall due"), time(10), "CR 18.4")
CALL_LEAST_NOTICE = Setting(
    "margin_call.least_notice_minutes",
    _("Least notice of a margin call, in minutes, when its session runs late"),
    60,
    assumed=True,
    maximum=1440,
)

BENEFICIARY = Setting("bank.beneficiary", _("Beneficiary"), "Kazakhstan Stock Exchange JSC", "CR appendix 1")
BANK_NAME = Setting("bank.name", _("Beneficiary's bank"), "National Bank of Kazakhstan", "CR appendix 1")
BANK_IBAN = Setting("bank.iban", _("Correspondent account (IBAN)"), "KZ86125KZT1001300137", "CR appendix 1")
BANK_BIK = Setting("bank.bik", _("BIK"), "NBRKKZKX", "CR appendix 1")
BANK_BIN = Setting("bank.bin", _("BIN"), "931240000220", "CR appendix 1")
BANK_KBE = Setting("bank.kbe", _("KBe"), "15", "CR appendix 1")
PAYMENT_DETAILS = (BENEFICIARY, BANK_NAME, BANK_IBAN, BANK_BIK, BANK_BIN, BANK_KBE)
