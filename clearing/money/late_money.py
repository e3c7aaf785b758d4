"""Money that was booked after a moment at which it had already moved."""

from datetime import datetime
from decimal import Decimal

from django.db.models import F, Sum

from members.models import Account, Posting

# These lower a member's margin and what it owes alike.
REPAYMENTS = ("claims_paid", "fund_restored")


def unseen_at(moment: datetime, last_entry_id: int, *, only_backdated: bool = False) -> dict[int, Decimal]:
    """By member id: how much better its margin less debt stood than the books showed at that entry."""
    late = Posting.objects.filter(
        account__kind=Account.Kind.MARGIN, entry_id__gt=last_entry_id, entry__value_at__lte=moment
    ).exclude(entry__kind__in=REPAYMENTS, amount__lt=0)
    late = late.exclude(entry__reverses__kind__in=REPAYMENTS, amount__gt=0)
    if only_backdated:
        late = late.filter(entry__value_at__lt=F("entry__booked_at"))
    return dict(late.values_list("account__member").annotate(Sum("amount")))
