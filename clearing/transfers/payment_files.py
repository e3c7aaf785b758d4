"""A morning's payouts as the bank takes them: ISO 20022 pain.001, 1C payment orders, or a table."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.db import transaction
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from clearing.transfers import file_contents, one_c_orders, releases
from clearing.transfers.file_contents import Contents, Item, Party
from clearing.transfers.models import PaymentFile, Payout
from core import audit, clock
from core.clock import ALMATY
from core.files.export import download, table_response
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Value
from core.states import lock

PAIN_001 = "urn:iso:std:iso:20022:tech:xsd:pain.001.001.03"
_PAIN_001_09 = "urn:iso:std:iso:20022:tech:xsd:pain.001.001.09"
BANK_FORMATS = {"xml": "pain.001.001.03", "xml09": "pain.001.001.09", "1c": "1C"}
TABLE_FORMATS = {"xlsx": "XLSX", "csv": "CSV"}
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
    _("KNP"),
]
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def payouts_of(file: PaymentFile) -> list[Payout]:
    return list(file.payouts.select_related("order__member", "account"))


def purpose_of(payout: Payout) -> str:
    return file_contents.purpose_of(payout)


@transaction.atomic
def response(file: PaymentFile, file_format: str) -> HttpResponse:
    file = lock(file)
    releases.require_free_to_go(file)
    if file.state == PaymentFile.State.READY and file.payouts.exclude(returned_at=None).exists():
        message = _("A payout of %(file)s has been refunded. Mark the file as sent, or make it anew.")
        raise Refusal("file_has_refund", message, file=file.number)
    written = _written(file, file_format)
    if file.state == PaymentFile.State.READY:
        audit.record("download", file, _("Downloaded"), format=file_format)
        file.downloaded_at = file.downloaded_at or clock.now()
        file.save(update_fields=["downloaded_at"])
    return written


def _written(file: PaymentFile, file_format: str) -> HttpResponse:
    if file_format in ("xml", "xml09"):
        document = pain_001(file, PAIN_001 if file_format == "xml" else _PAIN_001_09)
        return download(document, f"{file.number}.xml", "application/xml")
    if file_format == "1c":
        return download(
            one_c_orders.write(file, _for_bank(file)), f"{file.number}.txt", "text/plain; charset=utf-8"
        )
    contents = file_contents.of(file)
    return table_response(
        file.number, HEADERS, [_row(file, contents, item) for item in contents.items], file_format
    )


def _row(file: PaymentFile, contents: Contents, item: Item) -> list[Value]:
    payee = item.payee
    return [
        *(item.reference, file.day, item.member),
        *(payee.name, payee.bin, payee.kbe, payee.iban, payee.bank_name, payee.bik),
        *(item.market, Tenge(item.amount), item.purpose, "" if item.market else contents.purpose_code),
    ]


def _for_bank(file: PaymentFile) -> Contents:
    contents = file_contents.of(file)
    if not contents.for_bank:
        raise Refusal("nothing_for_the_bank", _("No payment in this file goes to a bank account."))
    return contents


def pain_001(file: PaymentFile, namespace: str = PAIN_001) -> bytes:
    """The payments to bank accounts. It is the same at each download, so a bank can tell a repeat."""
    contents, is_09 = _for_bank(file), namespace == _PAIN_001_09
    items, payer, bic = contents.for_bank, contents.payer, "BICFI" if is_09 else "BIC"
    totals = {"NbOfTxs": len(items), "CtrlSum": sum((item.amount for item in items), ZERO)}
    message = {
        "GrpHdr": {
            "MsgId": file.number,
            "CreDtTm": file.made_at.astimezone(ALMATY).isoformat(timespec="seconds"),
            **totals,
            "InitgPty": {"Nm": payer.name},
        },
        "PmtInf": {
            "PmtInfId": file.number,
            "PmtMtd": "TRF",
            **totals,
            "ReqdExctnDt": {"Dt": file.day} if is_09 else file.day,
            "Dbtr": _party(payer),
            "DbtrAcct": {"Id": {"IBAN": payer.iban}, "Ccy": "KZT"},
            "DbtrAgt": {"FinInstnId": {bic: payer.bik}},
            "CdtTrfTxInf": [_transaction(item, bic, contents.purpose_code) for item in items],
        },
    }
    document = Element("Document", xmlns=namespace)
    _append(document, "CstmrCdtTrfInitn", message)
    indent(document)
    return bytes(tostring(document, "utf-8", xml_declaration=True))


def _party(party: Party) -> dict[str, object]:
    identifiers = [
        {"Id": party.bin, "SchmeNm": {"Cd": "TXID"}},
        {"Id": party.kbe, "SchmeNm": {"Prtry": "KBE"}},
    ]
    return {"Nm": party.name, "Id": {"OrgId": {"Othr": identifiers}}}


def _transaction(item: Item, bic: str, purpose_code: str) -> dict[str, object]:
    return {
        "PmtId": {"EndToEndId": item.reference},
        "Amt": {"InstdAmt": Tenge(item.amount)},
        "CdtrAgt": {"FinInstnId": {bic: item.payee.bik, "Nm": item.payee.bank_name}},
        "Cdtr": _party(item.payee),
        "CdtrAcct": {"Id": {"IBAN": item.payee.iban}},
        **({"Purp": {"Prtry": purpose_code}} if purpose_code else {}),
        "RmtInf": {"Ustrd": item.purpose},
    }


def _append(parent: Element, tag: str, content: object) -> None:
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
