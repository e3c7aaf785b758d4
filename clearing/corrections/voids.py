"""Voids a cleared trade by its opposite, at its own price, in the next session."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.corrections import changes, executed
from clearing.corrections.remedies import FactList, StoredTerms, Terms, record, remedy
from clearing.intake import checks
from clearing.market import days
from clearing.models import Correction, PositionMove, Series, Trade
from clearing.session import after_execution
from clearing.session.next_day import day_to_clear
from core import clock
from core.refusals import Refusal
from core.rules.text import Text
from members.approvals.kinds import Effect
from members.approvals.models import Approval
from members.notices import notify_all


class _Stored(StoredTerms):
    trade: str


def terms_for(trade_id: str) -> Terms:
    return {"trade": checks.find_trade(trade_id).pk}


def is_voidable(trade: Trade) -> bool:
    return trade.state == Trade.State.REPORTED and days.is_cleared(trade.day) and not void_of(trade)


def void_of(trade: Trade) -> Correction | None:
    return Correction.objects.filter(trade=trade).first()


def _checked(terms: _Stored) -> Trade:
    last_cleared, trade = days.lock_for_intake(), checks.find_trade(terms["trade"])
    if trade.state != Trade.State.REPORTED:
        raise Refusal("not_standing", _("Trade %(id)s was cancelled or withdrawn."), id=trade.pk)
    if not last_cleared or trade.day > last_cleared:
        raise Refusal("not_cleared", _("Trade %(id)s has not been cleared. Cancel it instead."), id=trade.pk)
    if void_of(trade):
        raise Refusal("already_voided", _("Trade %(id)s has already been voided."), id=trade.pk)
    if _has_executed(trade):
        executed.require_present([trade.buyer_member.code, trade.seller_member.code])
    else:
        checks.require_trading([trade.buyer.code, trade.seller.code])
    return trade


def _has_executed(trade: Trade) -> bool:
    return trade.series.state == Series.State.EXECUTED


def _describe(terms: _Stored) -> Effect:
    trade = _checked(terms)
    facts: FactList = [
        (_("Trading day"), trade.day),
        (_("Series"), trade.series.code),
        (_("Buyer"), trade.buyer.code),
        (_("Seller"), trade.seller.code),
        (_("Quantity"), trade.quantity),
        (_("Price"), trade.series.contract.to_tick(trade.price)),
        (_("Takes effect in the session of"), day_to_clear()),
    ]
    if _has_executed(trade):
        final = after_execution.final_price(trade.series)
        gain = trade.series.contract.worth((final - trade.price) * trade.quantity)
        amounts: dict[str, Decimal] = defaultdict(Decimal)
        amounts[trade.buyer_member.code] -= gain
        amounts[trade.seller_member.code] += gain
        facts += [(_("Final price"), final), *changes.variation_moved(amounts)]
    return Effect(Text(_("Void trade %(id)s"), id=trade.pk), facts)


def _foresee(terms: _Stored) -> FactList:
    trade = _checked(terms)
    return [] if _has_executed(trade) else changes.in_next_session(lambda: _offset(trade, day_to_clear()))


def _offset(trade: Trade, day: date) -> None:
    """A move, unlike a trade, takes no part in the settlement price, volumes or fees."""
    PositionMove.objects.bulk_create(
        PositionMove(
            day=day,
            account=account,
            series=trade.series,
            quantity=quantity,
            price=trade.price,
            reason=PositionMove.Reason.VOID,
        )
        for account, quantity in ((trade.buyer, -trade.quantity), (trade.seller, trade.quantity))
    )
    if day <= clock.today():
        hooks.trades_changed({day})
        hooks.liquidation_traded({day})


def _apply(approval: Approval) -> None:
    trade, day = _checked(approval.terms), day_to_clear()
    if not (is_late := _has_executed(trade)):
        _offset(trade, day)
    record(approval, Correction.Kind.VOID, day=day, trade=trade, series=trade.series, after_execution=is_late)
    body = Text(
        _(
            "It was for %(quantity)s of %(series)s at %(price)s. The session of %(next)s books its opposite "
            "at the same price, which takes back all the variation margin that it has caused."
        ),
        quantity=trade.quantity,
        series=trade.series.code,
        price=trade.series.contract.to_tick(trade.price),
        next=day,
    )
    notify_all(
        dict.fromkeys([trade.buyer_member, trade.seller_member]),
        "trade_voided",
        Text(_("Your trade %(id)s of %(day)s has been voided"), id=trade.pk, day=trade.day),
        body,
        link=f"/trades/?day={trade.day}",
    )


VOID = remedy("void_trade", _("Voiding of a trade"), _describe, _apply, foresee=_foresee)
