"""ISO 20022 camt.053. Elements are found by name, so every version and namespace prefix reads alike."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from xml.etree.ElementTree import Element

from django.utils.translation import gettext_lazy as _

from clearing.statements.readers import checks, xml
from clearing.statements.rules import purposes, words
from clearing.statements.rules.content import Content, Doubt, Movement
from core.files import cells
from core.files.faults import Faults
from core.files.numbers import Habits
from core.files.source import Source
from core.refusals import Refusal
from core.rules.money import ZERO
from members.banking.rules.details import compact

_STYLE = cells.Style(Habits.stated("point"))
_SIGN = cells.choice({"CRDT": (), "DBIT": ()})
_STATUS = cells.choice({"BOOK": (), "PDNG": (), "INFO": (), "FUTR": ()})
_DETAIL_AMOUNTS = ("Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/CntrValAmt/Amt", "AmtDtls/InstdAmt/Amt")
# The element's own limit, and the SWIFT lines that a purpose may have passed through.
_PURPOSE_WIDTHS = (35, 70, 105, 140)
_MOST_BALANCES = 20


def read(source: Source) -> Content:
    root, lines = xml.parse(source)
    statements = [each for message in root.iter("BkToCstmrStmt") for each in message.findall("Stmt")]
    if not statements:
        raise Refusal("not_camt", _("This XML is not a camt.053 statement."))
    return checks.join_parts("camt", [_statement(each, lines) for each in statements], "CLBD")


def _statement(statement: Element, lines: dict[Element, int]) -> Content:
    account = checks.needed(_text(statement, "Acct/Id/IBAN", "Acct/Id/Othr/Id"), "Acct/Id")
    checks.currency(_text(statement, "Acct/Ccy"))
    part = Content("camt", accounts={compact(account)})
    if start := _text(statement, "FrToDt/FrDtTm"):
        part.days.append(checks.when(start)[0])
    entries, faults = statement.findall("Ntry"), Faults()
    checks.size(lines=len(entries))
    booked = []
    for entry in entries:
        try:
            if _STATUS(_text(entry, "Sts/Cd", "Sts/Prtry", "Sts") or "BOOK", _STYLE) == "BOOK":
                part.movements += _movements(entry, part.accounts)
                booked.append(_signed(entry))
            else:
                part.pending.append(_signed(entry))
        except Refusal as refusal:
            faults.add(lines[entry], "Ntry", refusal)
    faults.raise_if_any()
    _take_balances(part, statement, sum(booked, ZERO))
    _check_summary(statement, booked, booked + part.pending)
    return part


def _take_balances(part: Content, statement: Element, moved: Decimal) -> None:
    """A page or a part of a day opens or closes with an interim balance, and may repeat the day's own."""

    def balances(*codes: str) -> list[Element]:
        stated = statement.findall("Bal")[:_MOST_BALANCES]
        return [each for code in codes for each in stated if _text(each, "Tp/CdOrPrtry/Cd") == code]

    ends = [
        (opening, closing)
        for opening in balances("OPBD", "PRCD", "ITBD")
        for closing in balances("CLBD", "ITBD")
        if opening is not closing
    ]
    fitting = [(one, other) for one, other in ends if _signed(one) + moved == _signed(other)]
    lone = next(iter(balances("OPBD", "PRCD")), None), next(iter(balances("CLBD")), None)
    opening, closing = [*fitting, *ends, lone][0]
    if opening is not None:
        part.opening = _signed(opening)
    if closing is not None:
        part.closing = _signed(closing)
        part.days.append(_when(closing, "Dt")[0])
    checks.balances("CLBD", part.opening, part.closing, part.movements)


def _check_summary(statement: Element, *countings: Sequence[Decimal]) -> None:
    """Some banks count pending entries in, and some do not."""
    for name, signs in (("TtlNtries", (1, -1)), ("TtlCdtNtries", (1,)), ("TtlDbtNtries", (-1,))):
        sides = [[abs(one) for one in each if (-1 if one.is_signed() else 1) in signs] for each in countings]
        if count := _text(statement, f"TxsSummry/{name}/NbOfNtries"):
            checks.total(f"{name}/NbOfNtries", cells.whole(count, _STYLE), *map(len, sides))
        if stated := _text(statement, f"TxsSummry/{name}/Sum"):
            checks.total(f"{name}/Sum", cells.money(stated, _STYLE), *(sum(side, ZERO) for side in sides))
    if net := _text(statement, "TxsSummry/TtlNtries/TtlNetNtry/Amt", "TxsSummry/TtlNtries/TtlNetNtryAmt"):
        nets = (abs(sum(each, ZERO)) for each in countings)
        checks.total("TtlNetNtry", abs(cells.money(net, _STYLE)), *nets)


def _movements(entry: Element, accounts: set[str]) -> list[Movement]:
    """A batch gives a movement for each of its payments, if it states their amounts."""
    amount, details = _signed(entry), entry.findall("NtryDtls/TxDtls")
    checks.size(lines=len(details))
    # Each payment looks things up in its entry, which must not cost a walk through the whole batch.
    head = Element("Ntry")
    head.extend(each for each in entry if each.tag != "NtryDtls")
    head.extend(entry.findall("NtryDtls/Btch")[:1])
    if len(details) > 1 and all(_text(each, *_DETAIL_AMOUNTS) for each in details):
        parts = _batch(head, details, amount)
    else:
        is_whole = len(details) == 1 and _text(head, "Btch/NbOfTxs") in ("", "1")
        parts = [(details[0] if is_whole else Element("TxDtls"), amount, "")]
    return [_movement(head, each, part, doubt, accounts) for each, part, doubt in parts if part]


def _batch(entry: Element, details: list[Element], amount: Decimal) -> list[tuple[Element, Decimal, str]]:
    """Each payment as it reached the account: in tenge, and less any charge that was taken from it."""
    side = _text(entry, "CdtDbtInd")
    foreign = [each for each in details if _tenge_path(each) is None]
    gross = [(each, _signed(each, side), "") for each in details if _tenge_path(each)]
    total = sum((part for _each, part, _doubt in gross), ZERO)
    if foreign and (amount - total) * amount > 0:
        return [*gross, (Element("TxDtls") if foreign[1:] else foreign[0], amount - total, Doubt.CONVERTED)]
    if total != amount:
        net = [(each, part + _charges(each), doubt) for each, part, doubt in gross]
        if sum(part for _each, part, _doubt in net) == amount:
            return net
        if total + _charges(entry) == amount:
            return [*gross, (Element("TxDtls"), _charges(entry), "")]
    checks.total("Ntry/Amt", amount, total)
    return gross


def _charges(element: Element) -> Decimal:
    """Negative. Version 2 has no `Rcrd`."""
    records = element.findall("Chrgs/Rcrd") or element.findall("Chrgs")
    itemised = sum((_signed(each, "DBIT") for each in records if _tenge_path(each)), ZERO)
    return itemised or -cells.money(_text(element, "Chrgs/TtlChrgsAndTaxAmt") or "0", _STYLE)


def _movement(entry: Element, detail: Element, amount: Decimal, doubt: str, accounts: set[str]) -> Movement:
    is_reversal = (
        _text(entry, "RvslInd").lower() in ("true", "1")
        or detail.find("RtrInf") is not None
        or any(_text(each, "BkTxCd/Domn/Fmly/SubFmlyCd") == "RRTN" for each in (entry, detail))
    )
    side, other = ("Dbtr", "Cdtr") if amount > 0 else ("Cdtr", "Dbtr")
    # Most banks leave a reversal the parties of the payment that it undoes; some swap them.
    name, bin, iban = _party(detail, other)
    if not (is_reversal and (name or bin or iban) and compact(iban) not in accounts):
        name, bin, iban = _party(detail, side)
    final_name, final_bin, _account = _party(detail, "UltmtDbtr")
    is_payer = final_bin == bin if final_bin else bool(name) and cells.key(final_name) == cells.key(name)
    if amount > 0 and not is_reversal and detail.find("RltdPties/UltmtDbtr/*") is not None and not is_payer:
        doubt = Doubt.FOR_ANOTHER
    purpose, is_unsure = _purpose(detail)
    return checks.movement(
        _when(entry, "BookgDt", "ValDt"),
        amount,
        party=name,
        bin=bin,
        iban=iban,
        purpose=purpose or _text(detail, "AddtlTxInf") or _text(entry, "AddtlNtryInf"),
        reference=_text(detail, "Refs/AcctSvcrRef") or _text(entry, "AcctSvcrRef"),
        number=_text(detail, "Refs/EndToEndId", "Refs/InstrId")
        or _text(entry, "Btch/PmtInfId", "Btch/MsgId"),
        is_reversal=is_reversal,
        entry_id=_text(entry, "NtryRef"),
        transaction_id=_text(detail, "Refs/TxId", "Refs/UETR", "Refs/ClrSysRef"),
        value_day=_when(entry, "ValDt")[0] if _text(entry, "ValDt/Dt", "ValDt/DtTm") else None,
        doubt=doubt or (Doubt.CUT_PURPOSE if is_unsure else ""),
    )


def _party(detail: Element, side: str) -> tuple[str, str, str]:
    """Its name, BIN and account."""
    party = f"RltdPties/{side}"
    ids = (cells.clean(each.text or "") for each in detail.findall(f"{party}//Othr/Id"))
    return (
        _text(detail, f"{party}/Nm", f"{party}/Pty/Nm", f"{party}/Agt/FinInstnId/Nm"),
        next((each for each in ids if re.fullmatch("[0-9]{12}", each)), ""),
        _text(detail, f"{party}Acct/Id/IBAN", f"{party}Acct/Id/Othr/Id"),
    )


def _purpose(detail: Element) -> tuple[str, bool]:
    pieces = [each.text or "" for each in detail.findall("RmtInf/Ustrd")]
    cells.check_length("".join(pieces))
    free, is_unsure = purposes.join(pieces, _PURPOSE_WIDTHS)
    structured = [
        each.text or ""
        for path in ("RfrdDocInf/Nb", "CdtrRefInf/Ref", "AddtlRmtInf")
        for each in detail.findall(f"RmtInf/Strd/{path}")
    ]
    return cells.clean(" ".join([free, *structured])), is_unsure


def _tenge_path(element: Element) -> str | None:
    stated = (path for path in _DETAIL_AMOUNTS if _text(element, path))
    return next((path for path in stated if words.is_tenge(element.findall(path)[0].get("Ccy", ""))), None)


def _text(element: Element, *paths: str) -> str:
    found = (cells.clean(element.findtext(path) or "") for path in paths)
    return next((text for text in found if text not in ("", "NOTPROVIDED", "NONREF")), "")


def _signed(element: Element, side: str = "") -> Decimal:
    path = _tenge_path(element) or "Amt"
    amount = cells.money(checks.needed(_text(element, path), "Amt"), _STYLE)
    checks.currency(element.findall(path)[0].get("Ccy", ""))
    if amount < 0:
        raise Refusal("bad_amount", _("“%(value)s” must be above zero."), value=str(amount))
    side = _SIGN(checks.needed(_text(element, "CdtDbtInd") or side, "CdtDbtInd"), _STYLE)
    return amount if side == "CRDT" else amount.copy_negate()


def _when(element: Element, *names: str) -> tuple[date, datetime | None]:
    written = _text(element, *(f"{name}/{form}" for name in names for form in ("DtTm", "Dt")))
    # A bare date may carry an offset too.
    return checks.when(re.sub(r"^(.{10})(?:Z|[+-]\d\d:\d\d)$", r"\1", checks.needed(written, names[0])))
