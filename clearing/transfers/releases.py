"""A payment file goes to the bank only once a second person has released it.

The first person is whoever has told the books that money came in: by hand, or by loading a statement.
"""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.transfers import hooks
from clearing.transfers.models import PaymentFile, Payout, Receipt, Release
from core import audit, clock, stage
from core.refusals import Forbidden, Refusal
from core.roles import Role, require_role
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Working
from core.states import lock
from members import ledger
from members.models import User

_LATELY = timedelta(days=30)


@dataclass(frozen=True)
class Cover:
    """`balance` and `day` are the latest statement's, or None if no statement has a balance."""

    needed: Decimal
    earlier: Decimal
    balance: Decimal | None
    day: date | None

    @property
    def left(self) -> Decimal | None:
        return None if self.balance is None else self.balance - self.earlier - self.needed

    @property
    def is_short(self) -> bool:
        return self.left is not None and self.left < 0

    @property
    def working(self) -> Working[Tenge]:
        inputs = [
            (_("The bank's closing balance"), Tenge(self.balance or ZERO)),
            (_("Earlier payouts that no statement shows yet"), Tenge(self.earlier)),
            (_("This file"), Tenge(self.needed)),
        ]
        formula = _("The bank's closing balance − earlier payouts that no statement shows yet − this file")
        return Working(formula, "", Tenge(self.left or ZERO), inputs)


def cover(file: PaymentFile) -> Cover:
    balance, day = next(filter(None, hooks.bank_balance()), (None, None))
    # A file from before the statement's day that was sent is in its balance, matched or not.
    earlier = Q(file__lt=file.pk, returned_at=None) & (
        Q(file__day__gte=day or file.day) | Q(file__sent_at=None)
    )
    payouts = list(Payout.objects.filter(Q(file=file) | earlier).values_list("entry", "file", "amount"))
    seen = set().union(*hooks.seen_at_bank([entry for entry, _file, _amount in payouts]))
    sums = [
        sum(
            (amount for entry, owner, amount in payouts if entry not in seen and (owner == file.pk) == own),
            ZERO,
        )
        for own in (True, False)
    ]
    return Cover(sums[0], sums[1], balance, day)


def is_first_person(name: str) -> bool:
    """What was entered at the command line could be anybody's word."""
    return not _acts_alone(name) and bool(_first_persons() & {name, ""})


def _acts_alone(name: str) -> bool:
    return not stage.is_live() and stage.acts_alone(User.objects.filter(username=name).first())


def _first_persons() -> set[str]:
    recorders = Receipt.objects.order_by().values_list("recorded_by", flat=True).distinct()
    return set(recorders).union(*hooks.vouchers())


def recorded_lately(file: PaymentFile) -> QuerySet[Receipt]:
    """What staff recorded for the file's members, the largest first. One clerk's statement may confirm it."""
    members = file.payouts.values("order__member")
    found = Receipt.objects.filter(member__in=members, recorded_at__gte=file.made_at - _LATELY)
    return found.exclude(state=Receipt.State.TAKEN_BACK).select_related("member").order_by("-amount")


@transaction.atomic
def release(file: PaymentFile, user: User, reason: str = "") -> PaymentFile:
    """One release is enough from someone who enters no money. Of those who do, two must release it."""
    require_role(user, Role.CLEARING)
    ledger.lock_books()
    file = lock(file)
    if not file.awaits_release:
        raise Refusal("not_available", _("This can't be done now."))
    if file.releases.filter(name=user.get_username()).exists():
        raise Forbidden("four_eyes", _("You have released this file already. Another person must do so too."))
    if file.lacks_details:
        message = _(
            "The file lacks the exchange's bank details or the payment purpose code (KNP). "
            "Fill in the settings, and make the file anew."
        )
        raise Refusal("details_missing", message)
    found = cover(file)
    if found.is_short and not reason.strip():
        raise Refusal("not_covered", _("The bank's balance does not cover this file. Say why it may go."))
    return _record(file, user.get_username(), found, reason)


def require_free_to_go(file: PaymentFile) -> None:
    """A file waits for its release, unless no money has ever come on the word of staff."""
    if file.state == PaymentFile.State.REPLACED:
        raise Refusal(
            "file_replaced", _("%(file)s has been replaced, and must not be sent."), file=file.number
        )
    if file.awaits_release and _first_persons():
        raise Refusal("not_released", _("%(file)s needs a second person's release first."), file=file.number)


def release_in_sending(file: PaymentFile) -> None:
    """A file that needs no second person is released by being marked as sent."""
    require_free_to_go(file)
    if file.awaits_release:
        _record(file, audit.actor(), cover(file), "")


def _record(file: PaymentFile, name: str, found: Cover, reason: str) -> PaymentFile:
    Release.objects.create(file=file, name=name, reason=reason)
    audit.record("release", file, Text(_("Released by %(name)s"), name=name), reason=reason, left=found.left)
    if file.releases.count() > 1 or not is_first_person(name):
        file.released_at = clock.now()
        file.save(update_fields=["released_at"])
    return file
