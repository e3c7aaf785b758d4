"""Variation margin that a member could not pay, and the claims of those from whom it was withheld."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from clearing.models import ClaimChange, DebtChange, Session
from clearing.rules.settlement import NewDebt, share_working
from core import texts
from core.compiled import compiled
from core.rules.money import ZERO, split
from core.rules.text import Tenge, Text, Words
from members import ledger
from members.models import Member
from members.notices import notify


def _totals(
    changes: QuerySet[DebtChange] | QuerySet[ClaimChange], key: str
) -> QuerySet[Any, tuple[str, Decimal]]:
    return changes.values_list(key).annotate(total=Sum("amount")).exclude(total=0).order_by(key)


_by_debtor = compiled(lambda: _totals(ClaimChange.objects.all(), "debtor__code"))
_by_claimant = compiled(lambda: _totals(ClaimChange.objects.all(), "claimant__code"))
_claims_on = compiled(lambda debtor: _totals(ClaimChange.objects.filter(debtor=debtor), "claimant__code"))
_by_type = compiled(lambda debtor: _totals(DebtChange.objects.filter(debtor=debtor), "fund"))


def all_debts() -> dict[str, Decimal]:
    """By debtor's code."""
    return dict(_by_debtor())


def all_claims() -> dict[str, Decimal]:
    """By claimant's code."""
    return dict(_by_claimant())


def claims_on(debtor: Member) -> dict[str, Decimal]:
    """By claimant's code."""
    return dict(_claims_on(debtor))


def debt_by_type(debtor: Member) -> dict[str, Decimal]:
    return dict(_by_type(debtor))


def debt_of(member: Member) -> Decimal:
    return sum(claims_on(member).values(), ZERO)


def debts_of(member_ids: Iterable[int]) -> dict[int, Decimal]:
    """By debtor's id."""
    changes = ClaimChange.objects.filter(debtor__in=list(member_ids)).order_by()
    return dict(changes.values_list("debtor").annotate(Sum("amount")))


def claims_of(member: Member) -> Decimal:
    return ClaimChange.objects.filter(claimant=member).aggregate(total=Sum("amount"))["total"] or ZERO


def book(session: Session, debtor: Member, debt: NewDebt) -> None:
    formula = _("A payer's shortfall, withheld pro rata to what each receiver was still due")
    _record(debtor, debt.by_claimant, debt.by_type, debt.weights, formula, session)


def pay_claimants(
    debtor: Member,
    by_type: dict[str, Decimal],
    sources: list[ledger.Leg],
    key: str,
    why: Words,
    paid_at: datetime | None = None,
) -> None:
    """Pays off `by_type` of the debt in one split, pro rata to the claims (FR 22.2, CR 23.4).

    `sources` are the entry's negative legs. `why` is its description, which names no member.
    """
    claims = claims_on(debtor)
    total = sum(by_type.values(), ZERO)
    if not total:
        return
    shares = split(total, claims)
    accounts = ledger.margin_accounts()
    legs = [*sources, *((accounts[code], share) for code, share in shares.items())]
    ledger.post(key, "claims_paid", why, legs, value_at=paid_at)
    _record(
        debtor, shares, by_type, claims, _("Money recovered from a debtor, shared pro rata to the claims")
    )
    for claimant in Member.objects.filter(code__in=[code for code, share in shares.items() if share]):
        share = shares[claimant.code]
        notify(
            claimant,
            "claim_paid",
            Text(_("%(amount)s of withheld variation margin has been paid to you"), amount=Tenge(share)),
            Text(
                _("It is in your margin account. Your claims now come to %(left)s."),
                left=Tenge(claims_of(claimant)),
            ),
            clause="CR 23.4",
            link="/statement/",
        )


def _record(
    debtor: Member,
    by_claimant: dict[str, Decimal],
    by_type: dict[str, Decimal],
    weights: dict[str, Decimal],
    formula: Words,
    session: Session | None = None,
) -> None:
    """A session's debt raises the claims; anything else is a repayment, which lowers them."""
    sign = 1 if session else -1
    total = sum(by_type.values(), ZERO)
    claimants = Member.objects.in_bulk(by_claimant, field_name="code")
    ClaimChange.objects.bulk_create(
        ClaimChange(
            debtor=debtor,
            claimant=claimants[code],
            amount=sign * share,
            session=session,
            working=texts.store(share_working(formula, "FR 22", total, weights, code, share)),
        )
        for code, share in by_claimant.items()
        if share
    )
    DebtChange.objects.bulk_create(
        DebtChange(debtor=debtor, fund=fund, amount=sign * share, session=session)
        for fund, share in by_type.items()
        if share
    )
