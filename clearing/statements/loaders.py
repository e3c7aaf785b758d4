from collections import defaultdict
from decimal import Decimal

from django.db import connection
from django.utils.translation import gettext_lazy as _

from clearing.statements import layouts, loading, payers, readers
from clearing.statements.models import BankLine
from clearing.statements.rules.content import Content
from core.files.source import Source
from core.loads.kinds import Tally, file_kind
from core.roles import Role
from core.rules.money import ZERO
from core.rules.text import Tenge
from core.texts import show
from members.models import User

KIND = "bank-statement"
State = BankLine.State


def _read(source: Source) -> Content:
    """A load runs in a transaction. Outside one the file is only being checked, with no database."""
    if connection.in_atomic_block:
        return readers.read(source, payers.holder(), layouts.saved())
    return readers.read(source)


@file_kind(
    KIND,
    _("Bank statement"),
    roles=[Role.CLEARING],
    read=_read,
    listing=readers.listing,
    help=_(
        "camt.053, 1C, MT940, or a table with date, amount (or credit and debit), bin or iban, and purpose."
    ),
)
def load_statement(content: Content, sender: User | None) -> Tally:
    loaded = loading.load(content)
    labels = {show(label): label for label, _amount in loaded.credits}
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for label, amount in loaded.credits:
        sums[show(label)] += amount
    facts = [(labels[words], Tenge(sums[words])) for words in sorted(sums)]
    for state in (State.CREDITED, State.SUSPENSE, State.MATCHED, State.UNEXPLAINED, State.REVERSED):
        amounts = [line.amount for line in loaded.lines if line.state == state]
        if amounts or state == State.CREDITED:
            facts.append((state.label, Tenge(sum(map(abs, amounts), ZERO))))
    if content.pending:
        facts.append((_("Pending at the bank, left out"), Tenge(sum(map(abs, content.pending), ZERO))))
    if content.rejected:
        facts.append((_("Rejected by the bank, left out"), Tenge(sum(map(abs, content.rejected), ZERO))))
    if content.closing is not None:
        facts.append((_("The bank's closing balance"), Tenge(content.closing)))
    return Tally(len(loaded.lines), len(content.movements) - len(loaded.lines), facts)
