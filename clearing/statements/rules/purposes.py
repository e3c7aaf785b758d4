"""Reads a payment's purpose in Russian, Kazakh or English (CR 5.13)."""

import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТХІ", "ABEKMHOPCTXI")


def _fold(words: str) -> str:
    """People mix alphabets within a word, so letters that look the same are made the same."""
    return words.upper().translate(_LOOK_ALIKES)


def _stems(*stems: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])(?:{'|'.join(map(_fold, stems))})")


_MARGIN = _stems("margin(?!al)", "марж(?!ан)", "marzh(?!an)", "marj(?!an)")
_GUARANTEE = _stems("guarant", "гарант", "гар[. ]+взнос", "кеп[іи]лд[іи]", "garant", "kepildi")
_SOMETHING_ELSE = _stems(
    *("return", "refund", "penalt", "fees?(?![a-z])", "fine(?![a-z])"),
    *("возврат", "пен[яиюе](?![а-яa-z])", "неустойк", "штраф", "комисси", "vozvrat"),
    *("қайтар", "өсімпұл", "айыппұл"),
)
_JOINT = r"[\s№#\u2010-\u2015-]*"
_INVOICE = re.compile(rf"\bINV{_JOINT}([0-9]{{1,9}})\b")
_PAYOUT = re.compile(rf"\bTR{_JOINT}([0-9]{{6,9}})-([0-9]{{1,3}})\b")
_PAYMENT_FILE = re.compile(rf"\bPF{_JOINT}([0-9]{{6,9}})\b")


@dataclass(frozen=True)
class Reading:
    """`something_else` is a word such as "refund" or "penalty", beside which "margin" proves nothing."""

    margin: bool
    guarantee: bool
    something_else: bool
    invoices: list[int]
    payouts: list[tuple[int, int]]
    payment_files: list[int]


def read(purpose: str) -> Reading:
    words = _fold(purpose)
    return Reading(
        margin=bool(_MARGIN.search(words)),
        guarantee=bool(_GUARANTEE.search(words)),
        something_else=bool(_SOMETHING_ELSE.search(words)),
        invoices=sorted(set(map(int, _INVOICE.findall(words)))),
        payouts=sorted({(int(order), int(line)) for order, line in _PAYOUT.findall(words)}),
        payment_files=sorted(set(map(int, _PAYMENT_FILE.findall(words)))),
    )


def join(pieces: Sequence[str], widths: Container[int]) -> tuple[str, bool]:
    """A purpose that came in pieces, and whether it would mean something else if they were joined otherwise.

    A piece that fills one of the format's `widths` was cut, perhaps inside a word. A shorter one is a line.
    """
    pieces = [piece for piece in pieces if piece]
    whole = "".join(piece if len(piece) in widths else f"{piece} " for piece in pieces)
    whole = " ".join(whole.split())
    if len(pieces) < 2:
        return whole, False
    ours = read(whole)
    was_cut = all(len(piece) in widths for piece in pieces[:-1])
    numbers_are_whole = was_cut and {len(each) for each in _INVOICE.findall(_fold(whole))} == {6}
    return whole, any(
        other.margin > ours.margin
        or other.guarantee > ours.guarantee
        or other.something_else > ours.something_else
        or not (numbers_are_whole or set(other.invoices) <= set(ours.invoices))
        for other in (read(seam.join(pieces)) for seam in ("", " "))
    )


def codes_in(purpose: str, codes: Iterable[str]) -> list[str]:
    """The codes that stand as words of their own. USD/KZT is read as USDKZT too."""
    words = _fold(purpose)
    words += " " + re.sub(r"(?<=\b[A-Z]{3})[/-](?=[A-Z]{3}\b)", "", words)
    return [code for code in codes if re.search(rf"(?<!\w){re.escape(code)}(?!\w)", words)]
