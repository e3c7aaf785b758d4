from datetime import time

from django.utils.translation import gettext_lazy as _

from core.dated_settings import Detail, Setting
from members.banking.validators import validate_bik, validate_iban, validate_kbe
from members.validators import validate_bin

TRADING_OPENS = Setting("futures.opens", _("Futures trading opens"), time(10), "CR 2.4")
TRADING_CLOSES = Setting(
    "futures.closes", _("Futures trading closes, and the session runs"), time(15, 30), "CR 2.4"
)
HOLD_SESSION = Setting(
    "session.hold", _("Hold the session until the day is declared complete"), False, assumed=True
)
RELEASE_STAFF_INPUTS = Setting(
    "session.release_staff_inputs",
    _("Trades, cancellations, orders and prices from staff need a second person's release"),
    False,
    assumed=True,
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

_APPENDIX = "CR appendix 1"
BENEFICIARY = Detail("bank.beneficiary", _("Beneficiary"), clause=_APPENDIX)
BANK_NAME = Detail("bank.name", _("Beneficiary's bank"), clause=_APPENDIX)
BANK_IBAN = Detail(
    "bank.iban", _("Correspondent account (IBAN)"), clause=_APPENDIX, check=validate_iban, is_identifier=True
)
BANK_BIK = Detail("bank.bik", _("BIK"), clause=_APPENDIX, check=validate_bik, is_identifier=True)
BANK_BIN = Detail("bank.bin", _("BIN"), clause=_APPENDIX, check=validate_bin, is_identifier=True)
BANK_KBE = Detail("bank.kbe", _("KBe"), clause=_APPENDIX, check=validate_kbe, is_identifier=True)
IN_OTHER_LANGUAGES = {
    (setting.key, language): Detail(f"{setting.key}.{language}", label, clause=_APPENDIX)
    for setting, language, label in (
        (BENEFICIARY, "ru", _("Beneficiary, in Russian")),
        (BENEFICIARY, "kk", _("Beneficiary, in Kazakh")),
        (BANK_NAME, "ru", _("Beneficiary's bank, in Russian")),
        (BANK_NAME, "kk", _("Beneficiary's bank, in Kazakh")),
    )
}
PAYMENT_DETAILS = (BENEFICIARY, BANK_NAME, BANK_IBAN, BANK_BIK, BANK_BIN, BANK_KBE)
