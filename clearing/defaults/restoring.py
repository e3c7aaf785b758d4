"""A defaulter's margin restores the funds: the reserve, other members, then its own contribution (FR 27)."""

from datetime import datetime
from decimal import Decimal

from django.db.models import F
from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues, guarantee_calls
from clearing.defaults.models import Default, Draw, Repayment, Restoration
from clearing.money.contributions import contributions, required_contributions
from clearing.rules.settlement import share_working
from core import audit, texts
from core.rules.money import ZERO, split
from core.rules.text import Tenge, Text
from members import ledger
from members.models import Member
from members.notices import notify


def repay_funds(member: Member, available: Decimal, key: str, paid_at: datetime) -> Decimal:
    """Spends at most `available` of the member's margin, and returns what it spent."""
    case = dues.after_waterfall().filter(member=member).first() if available else None
    if case is None:
        return ZERO
    owed = dues.dues_of(case)
    reserve = min(available, owed.reserve)
    members = min(available - reserve, owed.members)
    own = min(available - reserve - members, owed.own)
    if not (spent := reserve + members + own):
        return ZERO
    repayment = Repayment.objects.create(
        default=case, reserve=reserve, members=members, own=own, paid_at=paid_at
    )
    why = _("Repayment to the reserve fund")
    ledger.move(
        f"{key}:reserve",
        "fund_restored",
        why,
        ledger.margin_account(member),
        ledger.reserve_fund(),
        reserve,
        value_at=paid_at,
    )
    if members:
        _restore_members(case, repayment, f"{key}:members", paid_at)
    _refill_own(member, own, f"{key}:own", paid_at)
    summary = Text(
        _(
            "Repaid %(reserve)s to the reserve fund, %(members)s to members and %(own)s to its own "
            "contribution"
        ),
        reserve=Tenge(reserve),
        members=Tenge(members),
        own=Tenge(own),
    )
    audit.record("repay", case, summary)
    subject = Text(_("%(amount)s of your margin went to restore the funds"), amount=Tenge(spent))
    notify(member, "funds_repaid", subject, summary, clause="FR 27", link=case.get_absolute_url())
    return spent


def _restore_members(case: Default, repayment: Repayment, key: str, paid_at: datetime) -> None:
    unrestored = Draw.objects.filter(waterfall=case.waterfall, restored__lt=F("amount")).select_related(
        "member"
    )
    draws = {(draw.member.code, draw.fund): draw for draw in unrestored}
    weights = {name: draw.outstanding for name, draw in draws.items()}
    required = required_contributions()
    formula = _("A defaulter's repayment, shared pro rata to the draws not yet restored")
    legs = [(ledger.margin_account(case.member), -repayment.members)]
    restorations = []
    for name, share in split(repayment.members, weights).items():
        if not share:
            continue
        draw = draws[name]
        contribution = contributions(draw.member, required)[draw.fund]
        refill = ZERO if draw.member.status in guarantee_calls.GONE else min(share, contribution.short)
        legs += [(contribution.account, refill), (ledger.margin_account(draw.member), share - refill)]
        working = share_working(formula, "FR 27", repayment.members, weights, name, share)
        restorations.append(
            Restoration(
                repayment=repayment,
                draw=draw,
                amount=share,
                to_margin=share - refill,
                working=texts.store(working),
            )
        )
        draw.restored += share
        draw.save(update_fields=["restored"])
    ledger.post(
        key, "fund_restored", _("Guarantee contributions restored by a defaulter"), legs, value_at=paid_at
    )
    for restoration in Restoration.objects.bulk_create(restorations):
        _tell(restoration)


def _tell(restoration: Restoration) -> None:
    draw = restoration.draw
    notify(
        draw.member,
        "contribution_restored",
        Text(_("%(amount)s drawn from your contribution has come back"), amount=Tenge(restoration.amount)),
        Text(
            _(
                "To your %(type)s contribution: %(refill)s. To your margin: %(margin)s. Still to come: "
                "%(left)s."
            ),
            type=draw.fund,
            refill=Tenge(restoration.amount - restoration.to_margin),
            margin=Tenge(restoration.to_margin),
            left=Tenge(draw.outstanding),
        ),
        clause="FR 27",
        link=guarantee_calls.PAGE,
    )


def _refill_own(member: Member, amount: Decimal, key: str, paid_at: datetime) -> None:
    for fund, contribution in contributions(member).items():
        if part := min(amount, contribution.short):
            why = _("Own guarantee contribution restored")
            ledger.move(
                f"{key}:{fund}",
                "fund_restored",
                why,
                ledger.margin_account(member),
                contribution.account,
                part,
                value_at=paid_at,
            )
            amount -= part
