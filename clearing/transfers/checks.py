"""Whether money may leave a member's account (CR 20, FR 33). Call these with the books locked."""

from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.market import positions
from clearing.money import balances, debts
from clearing.transfers import receipts
from clearing.transfers.models import TransferOrder
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Working
from members import invoices
from members.models import Member

Status = Member.Status


def payout_bar(member: Member) -> Refusal | None:
    """Why the member can order no transfer at all just now."""
    if member.status in (Status.LIQUIDATING, Status.DEFAULTED):
        message = _("Payouts are blocked from the start of a forced liquidation until reinstatement.")
        return Refusal("payouts_blocked", message, "CR 22.3")
    if member.status != Status.ACTIVE:
        message = _("Only an active member can order a transfer, and your status is “%(status)s”.")
        return Refusal("not_active", message, "CR 20.2", status=Status(member.status).label)
    if debt := debts.debt_of(member):
        message = _("No money is paid out while you have a debt. Yours is %(debt)s.")
        return Refusal("in_debt", message, "CR 20.4", debt=Tenge(debt))
    return None


def free_to_order(member: Member) -> Decimal:
    """The most that a new order may ask for."""
    if payout_bar(member):
        return ZERO
    return max(balances.standing(member).excess - receipts.unconfirmed(member), ZERO)


def check_order(order: TransferOrder, *, reserved: Decimal | None = None) -> Working:
    """Returns the excess. `reserved` replaces what accepted orders hold back."""
    member = order.member
    if order.source != TransferOrder.Source.MARGIN:
        message = _("A guarantee contribution is returned only on leaving the market.")
        raise Refusal("contribution_stays", message, "FR 33")
    if bar := payout_bar(member):
        raise bar
    standing = balances.standing(member)
    if reserved is not None:
        standing = replace(standing, reserved=reserved)
    if order.amount > standing.excess:
        raise Refusal(
            "over_excess",
            _("%(amount)s is more than your excess margin of %(excess)s."),
            "CR 20.2",
            amount=Tenge(order.amount),
            excess=Tenge(standing.excess),
        )
    if order.amount > standing.excess - (unconfirmed := receipts.unconfirmed(member)):
        message = _(
            "%(unconfirmed)s of your money is not yet confirmed by the bank, so only %(free)s can go."
        )
        free = Tenge(max(standing.excess - unconfirmed, ZERO))
        raise Refusal("unconfirmed_money", message, unconfirmed=Tenge(unconfirmed), free=free)
    if order.amount == standing.margin - standing.reserved:
        _check_whole_balance(member)
    return standing.excess_working


def _check_whole_balance(member: Member) -> None:
    if positions.holds_any(member):
        message = _("The whole balance can go only when neither you nor your clients hold a position.")
        raise Refusal("positions_open", message, "CR 20.4")
    if any(hooks.overdue_contributions(member)) or invoices.overdue(member):
        message = _("The whole balance can't go while a contribution or an invoice is overdue.")
        raise Refusal("something_overdue", message, "CR 20.4")


def unmet_obligations(member: Member) -> list[Refusal]:
    """What keeps a leaving member's money with the exchange."""
    found = []
    if positions.holds_any(member):
        found.append(
            Refusal("positions_open", _("The member or its clients still hold positions."), "CR 20.4")
        )
    if debt := debts.debt_of(member):
        found.append(Refusal("in_debt", _("A debt of %(debt)s is unpaid."), "CR 20.4", debt=Tenge(debt)))
    if any(member.code in codes for codes in hooks.owing_funds()):
        found.append(
            Refusal("owes_funds", _("The reserve or guarantee funds are still owed money."), "FR 33")
        )
    if unpaid := sum((invoice.outstanding for invoice in invoices.unpaid(member)), ZERO):
        message = _("Invoices for %(amount)s are unpaid.")
        found.append(Refusal("invoices_unpaid", message, "FR 33", amount=Tenge(unpaid)))
    return found + unconfirmed_bar(member)


def unconfirmed_bar(member: Member) -> list[Refusal]:
    unconfirmed = receipts.unconfirmed(member)
    message = _("%(amount)s that staff recorded is not yet confirmed by the bank, and can't be taken out.")
    return [Refusal("unconfirmed_money", message, amount=Tenge(unconfirmed))] if unconfirmed else []
