from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import F, Sum
from django.utils.translation import gettext_lazy as _

from core.reckoning import unbooked
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.snapshot import snapshot
from core.verification import check, differs, query
from members.models import Account, Entry, Invoice, Posting

_RUNNING_BALANCES = """
    SELECT id, balance_after, running FROM (
        SELECT id, balance_after, sum(amount) OVER (PARTITION BY account_id ORDER BY id) AS running
        FROM members_posting
    ) AS postings WHERE balance_after <> running ORDER BY id
"""
_UNSOUND_ENTRIES = """
    SELECT entry.id, posting_count, count(posting.id), coalesce(sum(amount), 0)
    FROM members_entry AS entry LEFT JOIN members_posting AS posting ON entry_id = entry.id
    GROUP BY entry.id HAVING count(posting.id) <> posting_count OR sum(amount) <> 0 ORDER BY entry.id
"""


@check(_("Every journal entry balances"))
def entries_balance(since: date) -> Iterator[Text]:
    for pk, expected, found, total in query(_UNSOUND_ENTRIES):
        yield Text(
            _("Entry %(entry)s has %(found)s of its %(expected)s postings, and they sum to %(total)s"),
            entry=str(Entry.objects.get(pk=pk)),
            found=found,
            expected=expected,
            total=Tenge(total),
        )


@check(_("Balances equal the journal"))
def balances_equal_the_journal(since: date) -> Iterator[Text]:
    accounts = Account.objects.annotate(posted=Sum("postings__amount", default=ZERO))
    for account in accounts.exclude(balance=F("posted")):
        yield differs(str(account), _("balance"), Tenge(account.balance), Tenge(account.posted))
    for pk, stored, running in query(_RUNNING_BALANCES):
        posting = Posting.objects.get(pk=pk)
        subject = f"{posting.account} {posting.entry}"
        yield differs(subject, _("balance"), Tenge(stored), Tenge(running))


@check(_("Invoice payments equal the journal"))
def invoice_payments(since: date) -> Iterator[Text]:
    received: dict[str, Decimal] = {}
    paid_to = [Account.Kind.INCOME, Account.Kind.RECEIVABLE]
    postings = Posting.objects.filter(account__kind__in=paid_to, entry__key__startswith="invoice:")
    for key, amount in postings.values_list("entry__key", "amount"):
        number = key.split(":")[1]
        received[number] = received.get(number, ZERO) + amount
    for invoice in Invoice.objects.only("paid"):
        if invoice.paid != (posted := received.get(str(invoice.pk), ZERO)):
            yield differs(invoice.number, _("paid"), Tenge(invoice.paid), Tenge(posted))


@check(_("Every consequence of the facts is booked"))
def nothing_is_unbooked(since: date) -> list[Text]:
    with snapshot():
        return list(unbooked())
