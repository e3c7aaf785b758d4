"""Money that was booked after a moment at which it had already moved."""

from datetime import datetime
from decimal import Decimal

from django.db.models import F, QuerySet, Sum

from core.compiled import compiled
from members.models import Account, Posting

# These lower a member's margin and what it owes alike.
REPAYMENTS = ("claims_paid", "fund_restored")


def unseen_at(moment: datetime, last_entry_id: int, *, only_backdated: bool = False) -> dict[int, Decimal]:
    """By member id: how much better its margin less debt stood than the books showed at that entry."""
    return dict((_backdated if only_backdated else _late)(moment, last_entry_id))


def _postings(moment: datetime, last_entry_id: int) -> QuerySet[Posting]:
    late = Posting.objects.filter(
        account__kind=Account.Kind.MARGIN, entry_id__gt=last_entry_id, entry__value_at__lte=moment
    ).exclude(entry__kind__in=REPAYMENTS, amount__lt=0)
    return late.exclude(entry__reverses__kind__in=REPAYMENTS, amount__gt=0)


@compiled
def _late(moment: datetime, last_entry_id: int) -> QuerySet[Posting, tuple[int, Decimal]]:
    return _postings(moment, last_entry_id).values_list("account__member").annotate(Sum("amount"))


@compiled
def _backdated(moment: datetime, last_entry_id: int) -> QuerySet[Posting, tuple[int, Decimal]]:
    backdated = _postings(moment, last_entry_id).filter(entry__value_at__lt=F("entry__booked_at"))
    return backdated.values_list("account__member").annotate(Sum("amount"))
