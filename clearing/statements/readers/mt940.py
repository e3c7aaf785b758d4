"""SWIFT MT940. The mt-940 library reads the fields; field 86 has the tags of Kazakhstan's banks."""

import logging
import re
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _
from mt940.models import Transactions

from clearing.statements.readers import checks, surroundings
from clearing.statements.rules import purposes
from clearing.statements.rules.content import Content, Doubt, Movement
from core.files import cells, encodings
from core.files.faults import Faults, excerpt
from core.files.source import Source
from core.refusals import Refusal
from members.banking.rules.details import compact

# The library logs each field that it can't read, with the payment's details.
logging.getLogger("mt940").setLevel(logging.CRITICAL)

_LINE_WIDTHS = (65,)
_MOST_MESSAGE_LINES = 20 * checks.MOST_LINES
_TAGS = {
    "bin": ("IDN", "BIN", "IIN"),
    "party": ("NAME", "ORDP", "BENM"),
    "iban": ("IBAN", "IIK", "ACC", "ACCT"),
    "purpose": ("ASSIGN", "REMI"),
    "number": ("NUM", "EREF"),
    "final_payer": ("ULTD",),
    "return": ("RTRN",),
    "other": (
        "KNP",
        "IRS",
        "SECO",
        "BIC",
        "BIK",
        "KBE",
        "DATE",
        "VO",
        "PSO",
        "SEND",
        "CHIEF",
        "MAINBK",
        "RNN",
    ),
}
_TAG = re.compile(rf"/({'|'.join(tag for tags in _TAGS.values() for tag in tags)})/")
_IBAN = re.compile(r"KZ\d\d[0-9A-Z]{16}")


def read(source: Source) -> Content:
    text = re.sub(r"\r\n?", "\n", encodings.decode(source.data, source.options.encoding))
    checks.size(lines=max(text.count("\n:61:"), text.count("\n:20:")))
    if text.count("\n") > _MOST_MESSAGE_LINES:
        checks.size(lines=text.count("\n"))
    head, *messages = re.split(r"(?m)(?:^|(?<=\{4:))(?=:20:)", text)
    parts, faults, row = [], Faults(), head.count("\n") + 1
    for message in messages:
        try:
            parts.append(_statement(re.split(r"(?m)^-(?:\}|\s*$)", message)[0]))
        except Refusal as refusal:
            faults.add(row, "", refusal)
        row += message.count("\n")
    faults.raise_if_any()
    return checks.join_parts("mt940", parts, ":62F:")


def _statement(message: str) -> Content:
    fields = re.split(r"(?m)^(?=:\d\d[A-Z]?:)", message)
    for field in fields:
        cells.check_length(field.rstrip())
    parsed = Transactions(processors={"pre_statement": [], "post_transaction_details": []})
    try:
        parsed.parse("".join(field for field in fields if not field.startswith(":86:")))
    except (RuntimeError, ValueError, ArithmeticError) as error:
        written = excerpt(str(error.args[-1] if error.args else ""))
        raise Refusal(
            "broken_mt940", _("A field can't be read as MT940: %(value)s"), value=written
        ) from error
    if len(parsed) != message.count("\n:61:"):
        raise Refusal("broken_mt940", _("A field can't be read as MT940: %(value)s"), value=":61:")
    account = compact(checks.needed(parsed.data.get("account_identification", ""), ":25:"))
    part = Content("mt940", accounts=set(_IBAN.findall(account)) or {account})
    part.opening, _day = _balance(parsed.data, "opening", ":60F:")
    part.closing, day = _balance(parsed.data, "closing", ":62F:")
    part.days.append(day)
    lines = zip(parsed, _narratives(fields), strict=True)
    part.movements = [each for line, words in lines if (each := _movement(line.data, words)).amount]
    checks.balances(":62F:", part.opening, part.closing, part.movements)
    return part


def _narratives(fields: list[str]) -> list[str]:
    """Field 86 of each line, which the library would trim and cut short. One after a balance is no line's."""
    found: list[str] = []
    for field in fields:
        if field.startswith(":61:"):
            found.append("")
        elif field.startswith(":62"):
            break
        elif field.startswith(":86:") and found:
            found[-1] += field.removeprefix(":86:")
    return [each.strip("\n") for each in found]


def _balance(fields: dict[str, Any], end: str, tag: str) -> tuple[Decimal, date]:
    found = [
        fields[name] for kind in ("final_", "intermediate_", "") if (name := f"{kind}{end}_balance") in fields
    ]
    checks.needed(tag if found else "", tag)
    checks.currency(found[0].amount.currency)
    return _money(found[0].amount.amount, found[0].status), _day(found[0].date)


def _money(amount: Decimal, mark: str) -> Decimal:
    """RC undoes a credit, so money goes out."""
    size = cells.money(f"{abs(amount):f}", cells.Style())
    return -size if mark.upper() in ("D", "RC") else size


def _day(day: date) -> date:
    return date(day.year, day.month, day.day)


def _movement(line: dict[str, Any], narrative: str) -> Movement:
    if (line.get("funds_code") or "T").upper() != "T":
        checks.currency(f"..{line['funds_code']}")
    details, is_unsure = _details(narrative, "BENM" if line["status"].upper().endswith("C") else "ORDP")
    is_return = "return" in details or line.get("id") in ("NRTI", "NRET")
    number = (line.get("customer_reference") or "").strip()
    doubt = Doubt.FOR_ANOTHER if "final_payer" in details else Doubt.CUT_PURPOSE if is_unsure else ""
    return checks.movement(
        (_day(line.get("entry_date") or line["date"]), None),
        _money(line["amount"].amount, line["status"]),
        **{name: details.get(name, "") for name in ("party", "bin", "iban", "purpose")},
        reference=(line.get("bank_reference") or "").strip().replace("NONREF", ""),
        number=details.get("number") or ("" if number == "NONREF" else number),
        is_reversal=line["status"].upper().startswith("R") or is_return,
        value_day=_day(line["date"]),
        doubt=doubt,
    )


def _details(field: str, our_tag: str) -> tuple[dict[str, str], bool]:
    """The tagged parts of field 86. Words outside any tag belong to the purpose.

    Where both parties are given, the details that follow `our_tag` are passed over.
    """
    lines = field.split("\n")
    # Some banks count the field's own tag into the first line's width.
    widths = (*_LINE_WIDTHS, len(lines[0])) if len(lines[0]) + len(":86:") in _LINE_WIDTHS else _LINE_WIDTHS
    whole, is_unsure = purposes.join(lines, widths)
    untagged, *tagged = _TAG.split(whole)
    details = {"purpose": untagged}
    has_both, is_ours = {"ORDP", "BENM"} <= set(tagged[::2]), False
    for tag, value in zip(tagged[::2], tagged[1::2], strict=True):
        name = next(name for name, tags in _TAGS.items() if tag in tags)
        if has_both and tag in ("ORDP", "BENM"):
            is_ours = tag == our_tag
        if not (is_ours and name in ("party", "bin", "iban")):
            details[name] = f"{details.get(name, '')} {value.strip(' /')}".strip()
    bins = set(surroundings.LABELLED_BIN.findall(details.get("party", "") if tagged else whole))
    if len(bins) == 1:
        details.setdefault("bin", bins.pop())
    return {name: cells.clean(value) for name, value in details.items()}, is_unsure
