"""Follows a firm that has left until nothing of its money remains with the exchange (FR 33)."""

from datetime import date

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.admission.models import Departure
from clearing.transfers import checks, orders
from clearing.transfers.models import Payout
from core.refusals import Refusal
from core.states import advance, lock
from members import ledger
from members.banking.standing_orders import accounts_in_use
from members.models import Account, Member
from members.paperwork import signing
from members.paperwork.models import with_clause

State = Departure.State


def money_held(member: Member) -> QuerySet[Account]:
    return member.accounts.filter(balance__gt=0).order_by("-kind", "fund")


@transaction.atomic
def review_all(day: date) -> None:
    """Money can still reach a firm after it has left, when a defaulter repays."""
    ledger.lock_books()
    gone = Departure.objects.filter(
        state__in=[State.DECIDED, State.REFUNDED],
        member__status__in=[Member.Status.LEFT, Member.Status.EXPELLED],
    )
    for departure in gone.order_by("member_id", "-pk").distinct("member_id"):
        review(departure)


@transaction.atomic
def review(departure: Departure) -> Departure:
    """Orders out whatever is left, or notes why it can't."""
    ledger.lock_books()
    departure = lock(departure)
    if not money_held(departure.member).exists():
        if departure.state == State.DECIDED:
            departure = advance(departure, "complete")
            signing.tell(departure, _("All your money has been returned"), _("Your accounts are now empty."))
        return departure
    if departure.state == State.REFUNDED:
        departure = advance(departure, "reopen", note=_("There is money on the accounts again"))
    try:
        with transaction.atomic():
            _refuse_after_a_return(departure)
            _order_out(departure)
    except Refusal as refusal:
        _note_delay(departure, refusal)
    else:
        _note_delay(departure, None)
    return departure


@transaction.atomic
def resend(departure: Departure) -> Departure:
    """Tries again now, even an account that sent the money back."""
    ledger.lock_books()
    departure = lock(departure)
    if departure.state != State.DECIDED:
        raise Refusal("not_available", _("This can't be done now."))
    _order_out(departure)
    _note_delay(departure, None)
    return departure


def _order_out(departure: Departure) -> None:
    if unmet := checks.unmet_obligations(departure.member):
        raise unmet[0]
    for account in money_held(departure.member):
        if order := orders.order_refund(account, departure.destination):
            departure.refunds.add(order)


def _refuse_after_a_return(departure: Departure) -> None:
    """Otherwise the same money would go to the same wrong account every morning."""
    refunds = departure.refunds.all()
    returned = Payout.objects.filter(order__in=refunds).aggregate(last=Max("returned_at"))["last"]
    if returned and not (
        refunds.filter(prepared_at__gte=returned).exists()
        or accounts_in_use(departure.member).filter(verified_at__gte=returned).exists()
    ):
        message = _("A refund came back. It is sent again once the bank details are renewed.")
        raise Refusal("refund_came_back", message, "CR 5.10")


def _note_delay(departure: Departure, refusal: Refusal | None) -> None:
    before = departure.reason
    departure.keep_reason(with_clause(refusal) if refusal else None)
    if departure.reason != before:
        departure.save(update_fields=["reason"])
        if refusal:
            signing.tell(departure, _("Your refund is held up"), with_clause(refusal))
