"""Undoes what a session did about defaults, when its day is reopened. A liquidation that has begun stands."""

from decimal import Decimal

from django.db.models import F, Q, Sum
from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues
from clearing.defaults.models import Arrear, Default, Draw, Repayment, Restoration, TransferredPosition
from clearing.models import PositionMove, Session
from core import texts
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Working
from core.states import advance

_WHY = _("Taken back, as the day was reopened")


def bars(session: Session) -> list[Refusal]:
    message = _("The liquidation of %(member)s has begun since that session, and can't be taken back.")
    later = dues.open_cases().filter(liquidation_day__gt=session.day)
    return [Refusal("liquidation_begun", message, "CR 22.3", member=case.member.code) for case in later]


def undo_session(session: Session) -> None:
    day = session.day
    Arrear.objects.filter(day=day).update(amount=ZERO, remaining=ZERO)
    for case in dues.open_cases().filter(state=Default.State.DEFAULTED, waterfall__day=day):
        advance(case, "resume_liquidation", note=_WHY)
        advance(case.member, "resume_liquidation", note=_WHY)
    for row in TransferredPosition.objects.filter(day=day):
        same = {"member": row.member, "default": row.default, "series": row.series, "price": row.price}
        TransferredPosition.objects.create(day=day, quantity=-row.quantity, reverses=row, **same)
    forced = {"day": day, "reason": PositionMove.Reason.FORCED_TRANSFER}
    moved = PositionMove.objects.filter(**forced).values_list("account", "series", "price")
    PositionMove.objects.bulk_create(
        PositionMove(account_id=account, series_id=series, price=price, quantity=-quantity, **forced)
        for account, series, price, quantity in moved.annotate(net=Sum("quantity")).exclude(net=0)
    )


def undo_repayments(total: Decimal) -> None:
    """The latest ones, which add up to `total`."""
    made = Repayment.objects.filter(Q(reserve__gt=0) | Q(members__gt=0) | Q(own__gt=0)).order_by("-pk")
    for repayment in made.select_related("default__member"):
        _undo(repayment)
        if (total := total - repayment.reserve - repayment.members - repayment.own) <= 0:
            break
    if total:
        raise RuntimeError("The repayments in the journal are not those of the defaults")


def _undo(repayment: Repayment) -> None:
    case = repayment.default
    if case.state not in (Default.State.RECOVERING, Default.State.EXPELLED):
        message = _("The reinstatement of %(member)s rests on what it has repaid since that session began.")
        raise Refusal("reinstatement_decided", message, "CR 24", member=case.member.code)
    opposite = Repayment.objects.create(
        default=case,
        reserve=-repayment.reserve,
        members=-repayment.members,
        own=-repayment.own,
        paid_at=repayment.paid_at or repayment.at,
    )
    for each in repayment.restorations.all():
        Restoration.objects.create(
            repayment=opposite,
            draw_id=each.draw_id,
            amount=-each.amount,
            to_margin=-each.to_margin,
            working=texts.store(Working(_WHY, "FR 27", Tenge(-each.amount))),
        )
        Draw.objects.filter(pk=each.draw_id).update(restored=F("restored") - each.amount)
