"""One row of a statement's table. Its direction, currency, scale and status must each be certain."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.statements.readers import checks, surroundings
from clearing.statements.readers.headers import DATES, SUMS, UNKNOWN, Heading
from clearing.statements.rules import purposes, words
from clearing.statements.rules.content import Doubt, Holder, Movement
from core.files import cells
from core.files.faults import excerpt
from core.refusals import Refusal
from core.rules.money import ZERO
from members.banking.rules.details import compact

_BIN_LABEL = re.compile(r"(?:\b(?:БИН|ИИН|БСН|ЖСН|BIN|IIN|ИИК|IBAN)\b\W*)+$", re.I)
_FLAG = re.compile(r"[^\W\d_]{1,2}|[^\w\s–—-]|да|нет|иә|жоқ|yes|true|false|истина|ложь")
_NO = ("", "0", "нет", "жоқ", "no", "n", "false", "ложь")
_SUM = re.compile(r"[-−+]\d[\d ]*|[-−+]?\d[\d ,.]*[.,]\d\d?")


class CellFault(Exception):
    def __init__(self, title: str, refusal: Refusal) -> None:
        self.title, self.refusal = title, refusal


@dataclass(frozen=True)
class Manner:
    """How the whole table is written. `scale` is from its titles; a column's own header goes before it."""

    heading: Heading
    style: cells.Style
    scale: Decimal | None
    holder: Holder


@dataclass(frozen=True)
class Sum:
    """`side` is 1 for a credit, -1 for a debit, and 0 if only the sign of `written` can tell."""

    side: int
    written: Decimal


class Row:
    def __init__(self, number: int, written: Sequence[str], heading: Heading) -> None:
        self.number = self.last_number = number
        self.heading = heading
        self.cells = [*written, *[""] * (len(heading.titles) - len(written))]
        self.purpose_lines = self.all("purpose")

    def all(self, *roles: str) -> list[str]:
        return [self.cells[place] for place in self.heading.places(*roles) if self.cells[place]]

    def text(self, *roles: str) -> str:
        return next(iter(self.all(*roles)), "")

    @property
    def is_dated(self) -> bool:
        return any(map(str.isdigit, self.text(*DATES)[:6]))

    @property
    def has_party(self) -> bool:
        return bool(self.text("bin", "iban", "payer_bin", "payer_iban", "payee_bin", "payee_iban"))

    @property
    def says_storno(self) -> bool:
        return any(map(words.is_storno, self.all("kind", "direction", "purpose")))

    @property
    def has_a_switch(self) -> bool:
        """A 0, 1 or 2 in a column that is not understood, which is how programs write a direction."""
        titles = self.heading.titles
        return any(
            self.cells[place] in ("0", "1", "2", "-1") and not words.speaks_of_money(titles[place])
            for place in self.heading.places(UNKNOWN)
        )

    def money(self, role: str, manner: Manner) -> Decimal | None:
        if not (cell := self.text(role)).strip("-–—"):
            return None
        scale = words.scale(self.heading.titles[self.heading.places(role)[0]]) or manner.scale
        try:
            return surroundings.money(cell, manner.style, scale)
        except Refusal as refusal:
            raise CellFault(self.heading.title(role), refusal) from None

    def status(self) -> words.Status:
        booked = set(map(cells.key, self.heading.layout.booked_words))
        for place in self.heading.places("status"):
            try:
                cell = self.cells[place]
                if cells.key(cell) not in booked and (found := checks.status(cell)) != words.Status.BOOKED:
                    return found
            except Refusal as refusal:
                raise CellFault(self.heading.title_at(place), refusal) from None
        return words.Status.BOOKED

    def sum(self, manner: Manner) -> Sum:
        for cell in self.all("currency"):
            checks.currency(cell)
        amount, came, went = (self.money(role, manner) for role in SUMS)
        if amount is None and came is None and went is None:
            checks.needed("", "amount")
        if any(map(words.undoes_a_credit, self.all("kind", "direction"))) and not (came and went):
            return Sum(1, -abs(came or went or amount or ZERO))
        stated = self._stated_sides()
        if came or went:
            found = Sum(1 if came else -1, came or went or ZERO)
            if (came and went) or (stated - {found.side} and not self.says_storno):
                raise checks.no_direction()
            return found
        # Words go before the parties, for a reversal keeps those of the payment that it undoes.
        sides = stated or self._sides_by_party(manner.holder)
        if len(sides) > 1:
            raise checks.no_direction()
        return Sum(next(iter(sides), 0), amount or ZERO)

    def _stated_sides(self) -> set[int]:
        layout, sides = self.heading.layout, set()
        own = {cells.key(word) or word: 1 for word in layout.credit_words}
        own |= {cells.key(word) or word: -1 for word in layout.debit_words}
        for place in self.heading.places("direction", "kind"):
            cell = self.cells[place]
            if side := own.get(cells.key(cell) or cell) or words.direction(cell):
                sides.add(side)
            elif cell and self.heading.roles[place] == "direction":
                raise CellFault(self.heading.title_at(place), checks.no_direction())
        return sides

    def _sides_by_party(self, holder: Holder) -> set[int]:
        ends = {side: self._party(side) for side in ("payer_", "payee_")}
        ours = [side for side, (_name, bin, iban) in ends.items() if holder.is_party(iban, bin)]
        if not ours and all(iban for _name, _bin, iban in ends.values()) and holder.ibans:
            raise Refusal("wrong_account", _("Neither side of the payment is the statement's account."))
        return {-1 if side == "payer_" else 1 for side in ours}

    def _party(self, side: str) -> tuple[str, str, str]:
        """Its name, BIN and account. Banks often put all three in one cell."""
        name, bin, iban = (self.text(side + role) for role in ("party", "bin", "iban"))
        if re.search(r"[^\W\d_]{3}", bin) and re.search(r"\d{12}", bin):
            name, bin = f"{name} {bin}".strip(), ""
        ibans = set(surroundings.IBAN.findall(name))
        if not bin and (bin := surroundings.bin_in(name)):
            name = _BIN_LABEL.sub("", name.partition(bin)[0]).strip(" ,;/(") or name
        if not iban and len(ibans) == 1:
            iban = ibans.pop()
        return name, checks.bin_of(bin), compact(iban)

    def movement(self, amount: Decimal, is_reversal: bool, manner: Manner) -> Movement:
        self._check_other_columns(amount, manner)
        kinds = self.all("kind", "direction")
        is_reversal = is_reversal or self.says_storno or any(map(words.is_return, kinds))
        sides = ["payer_", "payee_"] if (amount > 0) != is_reversal else ["payee_", "payer_"]
        near, far = map(self._party, sides)
        # A table with one side's columns only has the other side of every payment there.
        is_one_sided = not self.heading.places(*(sides[0] + role for role in ("party", "bin", "iban")))
        if is_one_sided or (is_reversal and manner.holder.is_party(near[2], near[1])):
            near = far if is_reversal or amount < 0 else near
        name, bin, iban = (one or other for one, other in zip(near, self._party(""), strict=True))
        cells.check_length("".join(self.purpose_lines))
        purpose, is_unsure = purposes.join(self.purpose_lines, ())
        doubt = Doubt.CUT_PURPOSE if is_unsure else ""
        if any(cell != name and not (bin and bin in cell) for cell in self.all("final_payer")):
            doubt = Doubt.FOR_ANOTHER
        order, value_day = manner.style.date_order, self.text("value_date")
        return checks.movement(
            checks.when(checks.needed(self.text(*DATES), "date"), self.text("time"), order),
            amount,
            party=name,
            bin=bin,
            iban=iban,
            purpose=purpose,
            **{role: _identifier(self.text(role), manner.style) for role in ("reference", "number")},
            is_reversal=is_reversal,
            value_day=checks.when(value_day, order=order)[0] if value_day else None,
            doubt=doubt,
        )

    def _check_other_columns(self, amount: Decimal, manner: Manner) -> None:
        for place in self.heading.places(UNKNOWN, "kind"):
            cell, is_kind = self.cells[place], self.heading.roles[place] == "kind"
            title = self.heading.titles[place]
            if _speaks_against(cell) or (not is_kind and _may_matter(cell, title, amount, manner)):
                message = _(
                    "This column is not understood, and “%(value)s” could change what the row means. "
                    "Match this bank's columns under “Statement layouts”."
                )
                refusal = Refusal("unknown_column", message, value=excerpt(cell))
                raise CellFault(self.heading.title_at(place), refusal)


def _speaks_against(cell: str) -> bool:
    """A remark of more than a few words may well say “not subject to VAT” or name a contract in dollars."""
    is_foreign = bool(words.foreign_currency(cell))
    if len(cell.split()) > 3:
        return words.says_unbooked(cell) or (is_foreign and words.speaks_of_money(cell))
    return is_foreign or words.status(cell) in (words.Status.PENDING, words.Status.REJECTED)


def _may_matter(cell: str, title: str, amount: Decimal, manner: Manner) -> bool:
    if words.speaks_of_outcome(title):
        is_no = words.fold(cell).strip("-–—") in _NO
        return is_no if words.status(title) == words.Status.BOOKED else not is_no
    if not cell.strip("-–—") or words.is_tenge(cell) or words.status(cell) == words.Status.BOOKED:
        return False
    if side := words.direction(cell):
        return side * amount < 0
    if _SUM.fullmatch(cell) or (words.speaks_of_money(title) and re.search(r"\d", cell)):
        try:
            # A tenge equivalent repeats the amount, and its rate is 1.
            return abs(surroundings.money(cell, manner.style)) not in (0, 1, abs(amount))
        except Refusal:
            return True
    is_unit = len(cell.split()) <= 3 and not cell[0].isdigit() and bool(words.scale(cell))
    is_party = bool(re.fullmatch(r"\d{12}", cell) or surroundings.IBAN.fullmatch(cell))
    if is_party:
        return compact(cell) not in manner.holder.ibans | manner.holder.bins
    return (
        is_unit or words.is_storno(cell) or words.is_return(cell) or bool(_FLAG.fullmatch(words.fold(cell)))
    )


def _identifier(cell: str, style: cells.Style) -> str:
    return cells.identifier(cell, style) if len(cell) <= cells.IDENTIFIER_LENGTH else cell
