"""Margin that was paid in between a day's first session and its next.

The day is cleared again on the balances of its close, and these payments are then applied as they were the
first time. Counted beforehand, a payment could lift a member just clear of a call that it only partly met.
"""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import F, Max, Q

from clearing.models import Certificate, Payment, Session
from clearing.money import payments, repayment
from clearing.money.late_money import REPAYMENTS
from core.rules.money import ZERO
from members import ledger
from members.models import Account, Posting

_OF_SESSIONS = ("variation_margin", *REPAYMENTS)


def last_entry_id(session: Session) -> int:
    """How far the journal had got when the session ended."""
    certificates = Certificate.with_replaced.filter(session=session)
    return certificates.aggregate(last=Max("last_entry_id"))["last"] or 0


@dataclass(frozen=True)
class PaidSince:
    postings: list[Posting]

    @classmethod
    def first_session_of(cls, session: Session) -> "PaidSince":
        """Money that turns out to have reached the bank before that session is counted in the new one."""
        first = Session.with_replaced.get(day=session.day, revision=1)
        found = (
            Posting.objects.filter(account__kind=Account.Kind.MARGIN, entry_id__gt=last_entry_id(first))
            .exclude(Q(entry__kind__in=_OF_SESSIONS) | Q(entry__reverses__kind__in=_OF_SESSIONS))
            .exclude(
                Q(entry__value_at__lte=first.completed_at) & Q(entry__value_at__lt=F("entry__booked_at"))
            )
        )
        return cls(list(found.select_related("entry", "account__member").order_by("pk")))

    def totals(self) -> dict[str, Decimal]:
        """By member code. Money that has left on balance is gone, and a session can't spend it."""
        net: dict[str, Decimal] = defaultdict(Decimal)
        for posting in self.postings:
            if member := posting.account.member:
                net[member.code] += posting.amount
        accounts = ledger.margin_accounts()
        return {code: min(amount, accounts[code].balance) for code, amount in net.items() if amount > 0}

    def apply_again(self, session: Session) -> None:
        """Each payment or posting repays what its member owes, from the balance as it then stood."""
        paid = Payment.objects.filter(entry__in=[posting.entry_id for posting in self.postings])
        keys = {payment.entry_id: payments.repayment_key(payment) for payment in paid}
        for place, posting in enumerate(self.postings):
            member, entry = posting.account.member, posting.entry
            if member and posting.amount > 0 and entry.kind in ("payment", "manual"):
                later = (
                    each.amount for each in self.postings[place + 1 :] if each.account == posting.account
                )
                available = max(ledger.margin_balance(member) - max(sum(later, ZERO), ZERO), ZERO)
                key = keys.get(entry.pk, f"repayment-after:{entry.pk}")
                repayment.repay(member, f"{key}:again-{session.revision}", available, entry.value_at)
