"""The demo's invented exchange, and the account that its members pay into."""

from core import clock
from core.dated_settings import SETTINGS
from kase_portal.demo.script import Demo, opening

DETAILS = {
    "bank.beneficiary": "Example Clearing JSC",
    "bank.beneficiary.ru": "АО «Образцовый клиринг»",
    "bank.beneficiary.kk": "«Үлгі клиринг» АҚ",
    "bank.name": "Example Bank",
    "bank.name.ru": "Образцовый банк",
    "bank.name.kk": "Үлгі банк",
    "bank.iban": "KZ06990KZT0000009000",
    "bank.bik": "TESTKZKA",
    "bank.bin": "991349000006",
    "bank.kbe": "15",
}


@opening(0)
def name_the_exchange(demo: Demo) -> None:
    for key, value in DETAILS.items():
        SETTINGS[key].change(value, clock.today(), "The demo")
