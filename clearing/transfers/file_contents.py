"""What a payment file says. It is fixed when the file is made, and every format is written from it."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from clearing import rule_settings as exchange
from clearing.transfers.models import PaymentFile, Payout, TransferOrder
from clearing.transfers.rule_settings import PURPOSE_CODE
from members.banking.rules.details import compact


@dataclass(frozen=True)
class Party:
    name: str
    bin: str
    kbe: str = ""
    iban: str = ""
    bank_name: str = ""
    bik: str = ""


@dataclass(frozen=True)
class Item:
    """`market` is empty for a payment to a bank account."""

    reference: str
    member: str
    payee: Party
    market: str
    amount: Decimal
    purpose: str


@dataclass(frozen=True)
class Contents:
    payer: Party
    purpose_code: str
    items: list[Item]

    @property
    def for_bank(self) -> list[Item]:
        return [item for item in self.items if not item.market]


def purpose_of(payout: Payout) -> str:
    """In Russian, whoever downloads the file, so that the bank's statement always quotes the same words."""
    is_margin = payout.order.source == TransferOrder.Source.MARGIN
    message = (
        _("Return of margin, order %(number)s")
        if is_margin
        else _("Return of guarantee contribution, order %(number)s")
    )
    with translation.override("ru"):
        return str(message) % {"number": payout.reference}


def to_store(day: date, payouts: Iterable[Payout]) -> dict[str, object]:
    payer = Party(
        exchange.BENEFICIARY.on(day),
        exchange.BANK_BIN.on(day),
        exchange.BANK_KBE.on(day),
        compact(exchange.BANK_IBAN.on(day)),
        exchange.BANK_NAME.on(day),
        compact(exchange.BANK_BIK.on(day)),
    )
    items = [{**asdict(_item(payout)), "amount": f"{payout.amount:.2f}"} for payout in payouts]
    return {"payer": asdict(payer), "purpose_code": PURPOSE_CODE.on(day), "items": items}


def of(file: PaymentFile) -> Contents:
    items = [
        Item(**{**item, "payee": Party(**item["payee"]), "amount": Decimal(item["amount"])})
        for item in file.contents["items"]
    ]
    return Contents(Party(**file.contents["payer"]), file.contents["purpose_code"], items)


def _item(payout: Payout) -> Item:
    member, account = payout.order.member, payout.account
    if account:
        payee = Party(member.name, account.bin, account.kbe, account.iban, account.bank_name, account.bik)
    else:
        payee = Party(member.name, member.bin)
    market = "" if account else payout.order.destination.upper()
    return Item(payout.reference, member.code, payee, market, payout.amount, purpose_of(payout))
