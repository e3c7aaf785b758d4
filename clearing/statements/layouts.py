"""Tables whose columns staff have matched, saved under their banks' names."""

from dataclasses import asdict

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.statements.models import SavedLayout
from clearing.statements.readers import headers
from clearing.statements.readers.headers import Layout
from core import audit, clock
from core.refusals import Refusal
from members import ledger

WORDS = {
    "credit_words": _("Words for money in"),
    "debit_words": _("Words for money out"),
    "booked_words": _("Statuses of a payment that was made"),
}


def saved() -> list[Layout]:
    return [Layout(*row) for row in SavedLayout.objects.values_list("titles", "roles", *WORDS)]


@transaction.atomic
def save(bank: str, layout: Layout) -> SavedLayout:
    """Replaces the bank's earlier layout. One header has one layout only."""
    headers.check(layout)
    ledger.lock_books()
    for other in SavedLayout.objects.exclude(bank=bank):
        if headers.key_of(other.titles) == headers.key_of(layout.titles):
            message = _("These columns are already matched under the name “%(bank)s”. Save under that name.")
            raise Refusal("layout_exists", message, bank=other.bank)
    row, _is_new = SavedLayout.objects.update_or_create(
        bank=bank, defaults={**asdict(layout), "saved_at": clock.now()}
    )
    audit.record("save", row, _("Columns matched"), **asdict(layout))
    return row


@transaction.atomic
def forget(layout: SavedLayout) -> None:
    audit.record("forget", layout, _("Layout forgotten"))
    layout.delete()
