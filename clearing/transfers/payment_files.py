"""A morning's payouts as the bank takes them: ISO 20022 pain.001, or a table."""

import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.http import HttpResponse
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from clearing import rule_settings as exchange
from clearing.transfers.models import Destination, PaymentFile, Payout, TransferOrder
from core.clock import ALMATY
from core.files.export import download, table_response
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge
from members.banking.rules.details import compact

PAIN_001 = "urn:iso:std:iso:20022:tech:xsd:pain.001.001.03"
HEADERS = [
    _("Reference"),
    _("Payment day"),
    _("Member"),
    _("Beneficiary"),
    _("BIN"),
    _("KBe"),
    _("Account number (IBAN)"),
    _("Beneficiary's bank"),
    _("BIK"),
    _("Currency market"),
    _("Amount"),
    _("Purpose of payment"),
]
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def payouts_of(file: PaymentFile) -> list[Payout]:
    return list(file.payouts.select_related("order__member", "account"))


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


def response(file: PaymentFile, file_format: str) -> HttpResponse:
    if file_format == "xml":
        return download(pain_001(file), f"{file.number}.xml", "application/xml")
    return table_response(
        file.number, HEADERS, [_row(file, payout) for payout in payouts_of(file)], file_format
    )


def _row(file: PaymentFile, payout: Payout) -> list[Any]:
    member, account = payout.order.member, payout.account
    if account:
        where = [account.bin, account.kbe, account.iban, account.bank_name, account.bik, ""]
    else:
        where = [member.bin, "", "", "", "", Destination(payout.order.destination).name]
    return [
        payout.reference,
        file.day,
        member.code,
        member.name,
        *where,
        Tenge(payout.amount),
        purpose_of(payout),
    ]


def pain_001(file: PaymentFile) -> bytes:
    """The payments to bank accounts. It is the same at each download, so a bank can tell a repeat."""
    payouts = [payout for payout in payouts_of(file) if payout.account]
    if not payouts:
        raise Refusal("nothing_for_the_bank", _("No payment in this file goes to a bank account."))
    totals = {"NbOfTxs": len(payouts), "CtrlSum": sum((payout.amount for payout in payouts), ZERO)}
    payer = exchange.BENEFICIARY.on(file.day)
    message = {
        "GrpHdr": {
            "MsgId": file.number,
            "CreDtTm": file.made_at.astimezone(ALMATY).isoformat(timespec="seconds"),
            **totals,
            "InitgPty": {"Nm": payer},
        },
        "PmtInf": {
            "PmtInfId": file.number,
            "PmtMtd": "TRF",
            **totals,
            "ReqdExctnDt": file.day,
            "Dbtr": _party(payer, exchange.BANK_BIN.on(file.day), exchange.BANK_KBE.on(file.day)),
            "DbtrAcct": {"Id": {"IBAN": compact(exchange.BANK_IBAN.on(file.day))}, "Ccy": "KZT"},
            "DbtrAgt": {"FinInstnId": {"BIC": compact(exchange.BANK_BIK.on(file.day))}},
            "CdtTrfTxInf": [_transaction(payout) for payout in payouts],
        },
    }
    document = Element("Document", xmlns=PAIN_001)
    _append(document, "CstmrCdtTrfInitn", message)
    indent(document)
    return bytes(tostring(document, "utf-8", xml_declaration=True))


def _party(name: str, number: str, kbe: str) -> dict[str, Any]:
    identifiers = [{"Id": number, "SchmeNm": {"Cd": "TXID"}}, {"Id": kbe, "SchmeNm": {"Prtry": "KBE"}}]
    return {"Nm": name, "Id": {"OrgId": {"Othr": identifiers}}}


def _transaction(payout: Payout) -> dict[str, Any]:
    account = payout.account
    assert account is not None
    return {
        "PmtId": {"EndToEndId": payout.reference},
        "Amt": {"InstdAmt": Tenge(payout.amount)},
        "CdtrAgt": {"FinInstnId": {"BIC": account.bik, "Nm": account.bank_name}},
        "Cdtr": _party(payout.order.member.name, account.bin, account.kbe),
        "CdtrAcct": {"Id": {"IBAN": account.iban}},
        "RmtInf": {"Ustrd": purpose_of(payout)},
    }


def _append(parent: Element, tag: str, content: Any) -> None:
    match content:
        case list():
            for item in content:
                _append(parent, tag, item)
        case dict():
            element = SubElement(parent, tag)
            for name, item in content.items():
                _append(element, name, item)
        case Tenge():
            SubElement(parent, tag, Ccy="KZT").text = f"{content.amount:.2f}"
        case _:
            # No text in the message may be longer than 140 characters.
            SubElement(parent, tag).text = _NOT_XML.sub(" ", str(content))[:140]
