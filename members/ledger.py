"""The only way in which money moves: balanced, append-only entries, each under its caller's key."""

import json
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import clock, texts
from core.compiled import compiled
from core.db import MAX_MONEY
from core.keys import first_use
from core.reading import shared
from core.refusals import Refusal
from core.rules.money import TIYN, ZERO, is_multiple
from core.rules.text import Tenge, Words
from core.states import lock_name
from members.models import Account, Entry, Member

Kind = Account.Kind
Leg = tuple[Account, Decimal]

# One statement, as everyone else waits for the books meanwhile. The postings' triggers move the balances.
_BOOK = """
    WITH legs AS (
        SELECT * FROM unnest(%(accounts)s::bigint[], %(amounts)s::numeric[])
                      WITH ORDINALITY AS legs (account_id, amount, place)
    ), entry AS (
        INSERT INTO members_entry (key, kind, description, booked_at, value_at, posting_count, reverses_id)
        SELECT %(key)s, %(kind)s, %(description)s::jsonb, %(booked_at)s, %(value_at)s, %(posting_count)s,
               %(reverses_id)s
        WHERE NOT EXISTS (SELECT FROM members_entry WHERE key = %(key)s)
          AND NOT EXISTS (SELECT FROM legs JOIN members_account ON id = account_id
                          WHERE balance + amount < 0 AND kind <> ALL(%(assets)s))
        RETURNING id
    )
    INSERT INTO members_posting (entry_id, line, account_id, amount)
    SELECT id, place - 1, account_id, amount FROM entry, legs ORDER BY place
    RETURNING entry_id
"""


def lock_books() -> None:
    """Take this first, before any row lock, in a service that reads balances or statuses to act on them.

    One lock for all the books rules out deadlocks, and nearly every entry would queue on the
    correspondent account's row anyway.
    """
    lock_name("books")


def exchange_account(kind: Account.Kind) -> Account:
    return Account.objects.get_or_create(kind=kind, member=None, fund="")[0]


def correspondent() -> Account:
    return exchange_account(Kind.CORRESPONDENT)


def reserve_fund() -> Account:
    return exchange_account(Kind.RESERVE)


def margin_account(member: Member) -> Account:
    """Read afresh, so that its `balance` is the present one."""
    return (
        _margin_account.first(member)
        or Account.objects.get_or_create(kind=Kind.MARGIN, member=member, fund="")[0]
    )


def margin_balance(member: Member) -> Decimal:
    account = _margin_account.first(member)
    return account.balance if account else ZERO


@compiled
def _margin_account(member: Member) -> QuerySet[Account]:
    return Account.objects.filter(kind=Kind.MARGIN, member=member, fund="")


def margin_accounts() -> dict[str, Account]:
    """By member code."""
    return {account.member.code: account for account in _margin_accounts() if account.member}


@compiled
def _margin_accounts() -> QuerySet[Account]:
    return Account.objects.filter(kind=Kind.MARGIN).select_related("member")


@shared
def guarantee_accounts(member: Member) -> dict[str, Account]:
    """By contract type code, in code order."""
    return {account.fund: account for account in _guarantee_accounts(member)}


@compiled
def _guarantee_accounts(member: Member) -> QuerySet[Account]:
    return (
        Account.objects.filter(member=member, kind=Kind.GUARANTEE).select_related("member").order_by("fund")
    )


def require_amount(amount: Decimal) -> None:
    """Refuses what a person can't pay: nothing, a negative sum, part of a tiyn, or more than the limit."""
    if not (amount.is_finite() and TIYN <= amount <= MAX_MONEY and is_multiple(amount, TIYN)):
        raise Refusal(
            "bad_amount",
            _("An amount must be above zero, in whole tiyn, and at most %(limit)s."),
            limit=Tenge(MAX_MONEY),
        )


@transaction.atomic
def post(
    key: str,
    kind: str,
    description: Words,
    legs: Iterable[Leg],
    *,
    value_at: datetime | None = None,
    reverses: Entry | None = None,
) -> Entry | None:
    """Books one entry. A leg's amount is positive into the account; the legs must sum to zero.

    Legs on one account are netted, and None is returned if nothing is left to move. A known key returns
    the first entry, or is a conflict if the legs differ. Every member on the entry sees `description`, so
    it must name no other member.
    """
    amounts = _net(legs)
    if not amounts:
        return None
    lock_books()
    now = clock.now()
    entry = Entry(
        key=str(key),
        kind=str(kind),
        description=texts.store(description),
        booked_at=now,
        value_at=value_at or now,
        posting_count=len(amounts),
        reverses=reverses,
    )
    if _book(entry, amounts):
        return entry
    if known := first_use(Entry.objects.all(), key, lambda entry: _amounts_of(entry) == amounts):
        return known
    raise _overdraft(amounts)


def move(
    key: str,
    kind: str,
    description: Words,
    source: Account,
    target: Account,
    amount: Decimal,
    *,
    value_at: datetime | None = None,
) -> Entry | None:
    """A two-legged entry. Money from the bank comes from `correspondent()`, and a payout goes to it."""
    if amount < 0:
        raise ValueError("Money is moved in positive amounts")
    return post(key, kind, description, [(source, -amount), (target, amount)], value_at=value_at)


def reverse(entry: Entry, description: Words, *, value_at: datetime | None = None) -> Entry | None:
    """Corrects an entry by booking its opposite, at most once."""
    legs = [(posting.account, -posting.amount) for posting in entry.postings.select_related("account")]
    return post(f"reversal:{entry.pk}", "reversal", description, legs, value_at=value_at, reverses=entry)


def _amounts_of(entry: Entry) -> dict[int, Decimal]:
    return dict(entry.postings.values_list("account_id", "amount"))


def _net(legs: Iterable[Leg]) -> dict[int, Decimal]:
    amounts: dict[int, Decimal] = defaultdict(Decimal)
    for account, amount in legs:
        if not is_multiple(amount, TIYN):
            raise ValueError(f"{amount} is not a whole number of tiyn")
        amounts[account.pk] += amount
    if sum(amounts.values()):
        raise ValueError("The legs of an entry must sum to zero")
    return {account_id: amount for account_id, amount in amounts.items() if amount}


def _book(entry: Entry, amounts: dict[int, Decimal]) -> bool:
    """False, with nothing stored, if the key is known or an account would be overdrawn."""
    accounts = sorted(amounts)
    values = {
        **vars(entry),
        "description": json.dumps(entry.description),
        "accounts": accounts,
        "amounts": [amounts[account] for account in accounts],
        "assets": [str(kind) for kind in Account.ASSETS],
    }
    with connection.cursor() as cursor:
        cursor.execute(_BOOK, values)
        if (booked := cursor.fetchone()) is None:
            return False
    entry.pk, entry._state.adding, entry._state.db = booked[0], False, connection.alias
    return True


def _overdraft(amounts: dict[int, Decimal]) -> Refusal:
    accounts = Account.objects.filter(pk__in=amounts).exclude(kind__in=Account.ASSETS).order_by("pk")
    short = next(account for account in accounts if account.balance + amounts[account.pk] < 0)
    return Refusal(
        "insufficient_funds",
        _("%(account)s holds %(balance)s, which is less than %(amount)s."),
        account=str(short),
        balance=Tenge(short.balance),
        amount=Tenge(-amounts[short.pk]),
    )
