"""ISO 20022 camt.053. Elements are found by name, so every version and namespace prefix reads alike."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from xml.etree.ElementTree import Element

from django.utils.translation import gettext_lazy as _

from clearing.statements.readers import checks, xml
from clearing.statements.rules.content import Content, Movement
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
_DETAIL_AMOUNTS = ("Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt")


def read(source: Source) -> Content:
    root, lines = xml.parse(source)
    statements = [each for message in root.iter("BkToCstmrStmt") for each in message.findall("Stmt")]
    if not statements:
        raise Refusal("not_camt", _("This XML is not a camt.053 statement."))
    content = Content("camt")
    parts = sorted((_statement(each, lines) for each in statements), key=lambda part: part.days[-1:])
    for part in parts:
        content.movements += part.movements
        content.pending += part.pending
        content.accounts |= part.accounts
        content.days += part.days
    checks.size(lines=len(content.movements))
    content.opening, content.closing = parts[0].opening, parts[-1].closing
    if len(content.accounts) == 1:
        checks.balances("CLBD", content.opening, content.closing, content.movements)
    return content


def _statement(statement: Element, lines: dict[Element, int]) -> Content:
    account = checks.needed(_text(statement, "Acct/Id/IBAN", "Acct/Id/Othr/Id"), "Acct/Id")
    checks.currency(_text(statement, "Acct/Ccy"))
    part = Content("camt", accounts={compact(account)})
    balances = {_text(each, "Tp/CdOrPrtry/Cd"): each for each in statement.findall("Bal")}
    if (opening := balances.get("OPBD", balances.get("PRCD"))) is not None:
        part.opening = _signed(opening)
    if start := _text(statement, "FrToDt/FrDtTm"):
        part.days.append(checks.when(start)[0])
    if (closing := balances.get("CLBD")) is not None:
        part.closing = _signed(closing)
        part.days.append(_when(closing, "Dt")[0])
    entries, faults = statement.findall("Ntry"), Faults()
    checks.size(lines=len(entries))
    booked = []
    for entry in entries:
        try:
            if _STATUS(_text(entry, "Sts/Cd", "Sts/Prtry", "Sts") or "BOOK", _STYLE) == "BOOK":
                part.movements += _movements(entry)
                booked.append(_signed(entry))
            else:
                part.pending.append(_signed(entry))
        except Refusal as refusal:
            faults.add(lines[entry], "Ntry", refusal)
    faults.raise_if_any()
    checks.balances("CLBD", part.opening, part.closing, part.movements)
    _check_summary(statement, booked, booked + part.pending)
    return part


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


def _movements(entry: Element) -> list[Movement]:
    """A batch gives a movement for each of its payments, if it states their amounts."""
    amount, details = _signed(entry), entry.findall("NtryDtls/TxDtls")
    if len(details) > 1 and all(_text(each, *_DETAIL_AMOUNTS) for each in details):
        parts = [(each, _signed(each, _text(entry, "CdtDbtInd"))) for each in details]
        checks.total("Ntry/Amt", amount, sum((part for _each, part in parts), ZERO))
    else:
        is_whole = len(details) == 1 and _text(entry, "NtryDtls/Btch/NbOfTxs") in ("", "1")
        parts = [(details[0] if is_whole else Element("TxDtls"), amount)]
    return [_movement(entry, each, part) for each, part in parts if part]


def _movement(entry: Element, detail: Element, amount: Decimal) -> Movement:
    is_reversal = _text(entry, "RvslInd").lower() in ("true", "1")
    sides = ["Dbtr", "Cdtr"] if amount > 0 else ["Cdtr", "Dbtr"]
    # A reversal keeps the parties of the payment that it undoes.
    if is_reversal and any(each.tag.startswith(sides[1]) for each in detail.findall("RltdPties/*")):
        sides.reverse()
    party = f"RltdPties/{sides[0]}"
    ids = (cells.clean(each.text or "") for each in detail.findall(f"{party}//Othr/Id"))
    remittance = [
        cells.clean(each.text or "")
        for path in ("Ustrd", "Strd/RfrdDocInf/Nb", "Strd/CdtrRefInf/Ref", "Strd/AddtlRmtInf")
        for each in detail.findall(f"RmtInf/{path}")
    ]
    numbers = [_text(detail, "Refs/EndToEndId"), _text(detail, "Refs/InstrId")]
    numbers.append(_text(entry, "NtryDtls/Btch/PmtInfId", "NtryDtls/Btch/MsgId"))
    return checks.movement(
        _when(entry, "BookgDt", "ValDt"),
        amount,
        party=_text(detail, f"{party}/Nm", f"{party}/Pty/Nm", f"{party}/Agt/FinInstnId/Nm"),
        bin=next((each for each in ids if re.fullmatch("[0-9]{12}", each)), ""),
        iban=_text(detail, f"{party}Acct/Id/IBAN", f"{party}Acct/Id/Othr/Id"),
        purpose=" ".join(remittance) or _text(detail, "AddtlTxInf") or _text(entry, "AddtlNtryInf"),
        reference=_text(detail, "Refs/AcctSvcrRef") or _text(entry, "AcctSvcrRef"),
        number=next(filter(None, numbers), ""),
        is_reversal=is_reversal,
    )


def _text(element: Element, *paths: str) -> str:
    found = (cells.clean(element.findtext(path) or "") for path in paths)
    return next((text for text in found if text not in ("", "NOTPROVIDED", "NONREF")), "")


def _signed(element: Element, side: str = "") -> Decimal:
    path = next((path for path in _DETAIL_AMOUNTS if _text(element, path)), "Amt")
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
