"""A statement as CSV or XLSX. The rows round the table may give its account, balances and totals."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from itertools import islice, pairwise

from django.utils.translation import gettext_lazy as _

from clearing.statements.readers import checks, headers, surroundings
from clearing.statements.readers.headers import DATES, SUMS, Heading, Layout
from clearing.statements.readers.rows import CellFault, Manner, Row, Sum
from clearing.statements.rules import purposes, words
from clearing.statements.rules.content import Content, Holder
from core.files import cells, other_sheets
from core.files.columns import HEADER_WITHIN, Column
from core.files.faults import Faults
from core.files.grids import Grid, grids_of
from core.files.numbers import Habits
from core.files.source import Source
from core.files.workbook import Sheet
from core.refusals import Refusal
from core.rules.money import ZERO
from members.banking.rules.details import compact

COLUMNS = [
    Column(role, required=role in ("date", "purpose"), help=label) for role, label in headers.ROLES.items()
]
_TOTAL = re.compile(
    r"(?:grand )?total|итог|всего|(?:сумма )?оборот|барлығы|жиын|айналым|қорытынды|turnover"
    r"|количество|кол-во|число|операций|документов|\w+ саны|count|number of|transactions",
    re.I,
)
_DAYS_TOTAL = re.compile(r"(?:итого?|всего|обороты?|барлығы|жиыны|total)(?: (?:за|по|for) .*|:)?", re.I)
_COUNT = re.compile(
    r"операций|документов|платежей|записей|количество|кол-во|саны|count\b|number of|transactions|^[\d ]*$",
    re.I,
)
_OTHER_BALANCE = re.compile(r"(?:\w+ )?(?:остаток|қалдық|balance)\b", re.I)
_COLUMN_NUMBER = re.compile(r"\d\d?(?:[.,]0+)?")
_SIDES = ("payer_bin", "payer_iban", "payer_party", "payee_bin", "payee_iban", "payee_party")


def read(source: Source, holder: Holder | None = None, layouts: Sequence[Layout] = ()) -> Content:
    heading = headers.find(grids_of(source), layouts)
    return read_under(heading, source, holder)


def read_under(heading: Heading, source: Source, holder: Holder | None = None) -> Content:
    other_sheets.account_for(heading.grid, len(set(heading.roles)))
    table = _Table(source, heading, holder)
    hangs_on_holder = heading.places(*_SIDES) and not heading.places("credit", "debit", "direction")
    if holder is None and not table.content.accounts and hangs_on_holder:
        return replace(table.read(is_final=False), read_for=lambda known: read_under(heading, source, known))
    return table.read(is_final=True)


def _filled_rows(grid: Grid) -> Iterator[tuple[int, list[str]]]:
    count = 0
    for number, row in enumerate(grid.rows(), 1):
        if any(row) and any(written := list(map(cells.clean, row))):
            count += 1
            checks.size(lines=count - 2 * HEADER_WITHIN)
            yield number, written


class _Table:
    """Sorts the rows into lines, totals and notes, and then reads the lines in the light of the rest."""

    def __init__(self, source: Source, heading: Heading, holder: Holder | None) -> None:
        self.heading, self.content, self.faults = heading, Content("table"), Faults()
        self.lines: list[Row] = []
        self.totals: list[Row] = []
        self.notes: list[Row] = []
        rows = [Row(number, written, heading) for number, written in _filled_rows(heading.grid)]
        seen = (cell[:60] for row in rows for cell in row.all(*SUMS, "balance"))
        mark = source.options.decimal_mark
        style = cells.Style(Habits.stated(mark) if mark else Habits.seen_in(seen), source.options.date_order)
        balances = self._sort(rows)
        checks.size(lines=len(self.lines))
        notes = [*(row.cells for row in self.notes), *_other_sheets_notes(heading.grid)]
        scale = surroundings.scale_of([heading.grid.name, *map(" ".join, notes)])
        for note in notes[len(self.notes) :]:
            surroundings.check_stated_currency(note)
        self.titles = [row for row in self.notes if self.lines and row.number < self.lines[-1].number]
        for title in (heading.grid.name, *(heading.titles[at] for at in heading.places(*SUMS, "balance"))):
            checks.currency(words.foreign_currency(title))
        for row in (*self.notes, *self.totals, *(row for row, _below in balances)):
            with self._at(row):
                surroundings.check_currency(row.cells)
                if row.number < heading.row:
                    surroundings.take_title(self.content, row.cells)
        for row in self.titles:
            if row.number > heading.row:
                with self._at(row):
                    self._take_subtitle(row)
        for row, below in balances:
            with self._at(row):
                surroundings.take_balances(self.content, row.cells, below, style, scale)
        self.content.accounts |= {compact(row.text("account")) for row in self.lines} - {""}
        holder = holder or Holder()
        self.manner = Manner(
            heading, style, scale, replace(holder, ibans=holder.ibans | self.content.accounts)
        )
        for place in heading.places("status"):
            if not any(row.cells[place] for row in self.lines):
                heading.roles[place] = headers.IGNORED

    def _sort(self, rows: list[Row]) -> list[tuple[Row, list[str]]]:
        """Returns the rows that name a balance, each with the row below it."""
        heading, balances = self.heading, []
        header = [
            list(filter(None, row.cells)) for row in rows if 0 <= heading.row - row.number < heading.height
        ]
        for row, below in pairwise([*rows, Row(0, [], heading)]):
            filled = list(filter(None, row.cells))
            is_dated = row.number > heading.row and row.is_dated
            if filled in header or _is_numbering(row):
                continue
            if not (is_dated and row.has_party) and surroundings.names_a_balance(filled, at_start=is_dated):
                balances.append((row, below.cells))
            elif row.number < heading.row:
                self.notes.append(row)
            elif (
                _is_days_total(row, filled) if is_dated else _is_total(filled) or self._is_count(row, filled)
            ):
                self.totals.append(row)
            elif _is_line(row, filled):
                self.lines.append(row)
            elif self._goes_on(row, filled):
                self.lines[-1].purpose_lines = [*self.lines[-1].purpose_lines, *filled]
                self.lines[-1].last_number = row.number
            else:
                self.notes.append(row)
        return balances

    def _is_count(self, row: Row, filled: list[str]) -> bool:
        """Whole numbers with no label, right under the totals."""
        follows = bool(self.totals) and self.totals[-1].number == row.number - 1
        return follows and sorted(filled) == sorted(row.all(*SUMS)) and all(map(str.isdigit, filled))

    def _take_subtitle(self, row: Row) -> None:
        """A row between the lines may begin another table, or another account."""
        if headers.is_header(row.cells):
            message = _("Another table begins here, with other columns. Load it as a file of its own.")
            raise Refusal("second_table", message)
        if row.cells[0] or not row.text("party", "bin", "iban", *_SIDES):
            self.content.accounts |= set(map(compact, surroundings.IBAN.findall(" ".join(row.cells))))

    def _goes_on(self, row: Row, filled: list[str]) -> bool:
        """A long purpose may run on into the next row."""
        follows = bool(self.lines) and self.lines[-1].last_number == row.number - 1
        return follows and filled == row.all("purpose")

    @contextmanager
    def _at(self, row: Row) -> Iterator[None]:
        try:
            yield
        except CellFault as fault:
            self.faults.add(row.number, fault.title, fault.refusal)
        except Refusal as refusal:
            self.faults.add(row.number, "", refusal)

    def read(self, *, is_final: bool) -> Content:
        """Until it is known whose statement this is, the sums can't be checked."""
        booked: list[tuple[Row, Sum]] = []
        for row in self.lines:
            with self._at(row):
                if any(row.cells[len(self.heading.titles) :]):
                    raise Refusal("extra_cells", _("The row has more cells than the header."))
                found, status = row.sum(self.manner), row.status()
                if status != words.Status.BOOKED:
                    left_out = (
                        self.content.pending if status == words.Status.PENDING else self.content.rejected
                    )
                    left_out.append(found.written * (found.side or 1))
                    if day := row.text(*DATES):
                        self.content.days.append(checks.when(day, order=self.manner.style.date_order)[0])
                elif found.written:
                    booked.append((row, found))
        self.faults.raise_if_any()
        debit_sign = self._debit_sign(booked)
        for row, found in booked:
            with self._at(row):
                written = found.written * (debit_sign if found.side < 0 else 1)
                amount, is_reversal = written * (found.side or 1), bool(found.side) and written < 0
                self.content.movements.append(row.movement(amount, is_reversal, self.manner))
        self.faults.raise_if_any()
        if is_final:
            self._check_sums(booked)
        return self.content

    def _debit_sign(self, booked: list[tuple[Row, Sum]]) -> int:
        """-1 if this bank writes every debit with a minus. Otherwise a negative debit undoes a debit."""
        debits = [(row, found.written) for row, found in booked if found.side < 0]
        if all(written > 0 for _row, written in debits):
            return 1
        opening, closing, out = self.content.opening, self.content.closing, sum(each for _row, each in debits)
        if opening is not None and closing is not None and out:
            came = sum(found.written for _row, found in booked if found.side >= 0)
            return -1 if opening + came + out == closing else 1
        if signs := {1 if written > 0 else -1 for row, written in debits if not row.says_storno}:
            if len(signs) == 1:
                return signs.pop()
            plain = {written for _row, written in debits}
            for row, written in debits:
                if written < 0 and -written not in plain and not row.says_storno:
                    self.faults.add(row.number, self.heading.title("debit"), checks.no_direction())
        return 1

    def _check_sums(self, booked: list[tuple[Row, Sum]]) -> None:
        content, running = self.content, []
        for row, _found in booked:
            with self._at(row):
                running.append(row.money("balance", self.manner))
        self.faults.raise_if_any()
        has_running = bool(running) and None not in running
        is_proved = None not in (content.opening, content.closing)
        if not is_proved:
            self._require_booked()
            # The first of the running balances has none before it to be checked against.
            self._require_direction(booked, [booked[0][0], booked[-1][0]] if has_running else None)
        self._check_totals()
        if has_running:
            _take_running(content, [each or ZERO for each in running], self.heading.title("balance"))
        checks.balances("closing balance", content.opening, content.closing, content.movements)
        checks.doubt_repeats(content)

    def _require_booked(self) -> None:
        if not self.heading.places("status"):
            surroundings.check_is_booked(self.heading.grid.name)
            for row in self.titles:
                with self._at(row):
                    surroundings.check_is_booked(" ".join(filter(None, row.cells)))
            self.faults.raise_if_any()

    def _require_direction(self, booked: list[tuple[Row, Sum]], only: list[Row] | None) -> None:
        """A lone amount is signed. If no row has a sign, none may look as if it could be money going out."""
        unsided = [(row, found) for row, found in booked if not found.side]
        if any(found.written < 0 for _row, found in unsided):
            return
        titles = [
            self.heading.grid.name,
            *(cell for row in self.titles for cell in row.cells if len(cell) > 3),
        ]
        has_debits = any(found.side < 0 for _row, found in booked) or -1 in map(words.direction, titles)
        for row, _found in unsided:
            if row.text("amount").startswith("+") or (only and row not in only):
                continue
            purpose = " ".join(row.purpose_lines)
            reading = purposes.read(f"{purpose} {row.text('number')}")
            if (
                has_debits
                or row.has_a_switch
                or reading.payouts
                or reading.payment_files
                or row.text("kind", "payee_bin", "payee_iban", "payee_party")
                or (words.may_be_outgoing(purpose) and not reading.invoices)
            ):
                title = self.heading.title("kind") if row.text("kind") else self.heading.title("amount")
                self.faults.add(row.number, title, checks.no_direction())
        self.faults.raise_if_any()

    def _check_totals(self) -> None:
        movements = self.content.movements
        came, went = checks.turnover(movements)
        undone = sum(abs(each.amount) for each in movements if each.is_reversal)
        ins = sum(each.amount > 0 for each in movements)
        sums = {
            "credit": [came, came - undone],
            "debit": [went, -went, went - undone, undone - went],
            "amount": [came - went, came + went, *([came, went, -went] if len(self.totals) > 1 else [])],
        }
        counts = {"credit": ins, "debit": len(movements) - ins, "amount": len(movements)}
        for role in SUMS:
            stated = []
            for row in self.totals:
                if not re.match(r"[-−+(]?\d", row.text(role)):
                    continue
                with self._at(row):
                    figure = row.money(role, self.manner) or ZERO
                    is_count = _COUNT.search(" ".join(row.cells)) and row.text(role).isdigit()
                    if not is_count or figure in sums[role]:
                        stated.append(figure)
                    elif len(self.totals) <= 2 and not undone:
                        count = int(row.text(role))
                        checks.total(self.heading.title(role), count, counts[role], len(self.lines))
            self.faults.raise_if_any()
            # Totals by day may stand in place of one for the whole.
            if stated and sum(stated) not in sums[role]:
                checks.total(self.heading.title(role), stated[-1], *sums[role])


def _other_sheets_notes(grid: Grid) -> list[list[str]]:
    """A cover sheet may give the currency or the unit."""
    if not isinstance(grid, Sheet) or grid.was_named:
        return []
    rows = (row for other in grid.others() for _number, row in islice(other.filled_rows(), HEADER_WITHIN))
    return [list(map(cells.clean, row)) for row in rows]


def _is_line(row: Row, filled: list[str]) -> bool:
    """And not a footer, such as the time of printing or a page's number."""
    sums = [cell for cell in row.all(*SUMS) if any(map(str.isdigit, cell))]
    if row.is_dated:
        return bool(row.all(*SUMS) or row.has_party or row.purpose_lines)
    if not sums or _OTHER_BALANCE.match(filled[0]):
        return False
    return row.has_party or bool(row.purpose_lines) or not all(cell[0].isalpha() for cell in sums)


def _is_days_total(row: Row, filled: list[str]) -> bool:
    labels = [cell for cell in filled if any(map(str.isalpha, cell))]
    has_party = any(map(str.isdigit, row.text("bin", "iban", *_SIDES)))
    return len(labels) == 1 and not has_party and bool(_DAYS_TOTAL.fullmatch(labels[0]))


def _is_total(filled: list[str]) -> bool:
    """By its first words, in either of two languages."""
    label = next((cell for cell in filled if any(map(str.isalpha, cell))), "")
    return any(_TOTAL.match(part.strip()) for part in label.split("/"))


def _is_numbering(row: Row) -> bool:
    """The row 1, 2, 3 under a header."""
    return all(_COLUMN_NUMBER.fullmatch(row.text(*roles)) for roles in (DATES, SUMS))


def _take_running(content: Content, balances: list[Decimal], title: str) -> None:
    """The balance after each line. The newest line may come first."""
    steps = list(zip((each.amount for each in content.movements), balances, strict=True))
    fits_forwards = all(before + amount == after for (_one, before), (amount, after) in pairwise(steps))
    first, last = content.movements[0].day, content.movements[-1].day
    if first > last or (first == last and not fits_forwards):
        steps.reverse()
    for (_one, before), (amount, after) in pairwise(steps):
        checks.total(title, after, before + amount)
    if content.opening is None:
        content.opening = steps[0][1] - steps[0][0]
    if content.closing is None:
        content.closing = steps[-1][1]
