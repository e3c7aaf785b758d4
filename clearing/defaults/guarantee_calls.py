"""Calls on members to refill contributions that a defaulter has not restored (FR 28, 29)."""

from datetime import date, datetime
from decimal import Decimal

from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.defaults import penalties
from clearing.defaults.models import GuaranteeCall, Waterfall
from clearing.defaults.rule_settings import REFILL_DAYS
from clearing.money.contributions import Contribution, contributions, required_contributions
from core import audit, clock, deadlines, texts
from core.rule_settings import MORNING
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Working
from core.states import advance
from members.models import Member
from members.notices import notify, notify_all

PAGE = "/defaults/"
# Those with no contribution to keep up.
GONE = (Member.Status.LEFT, Member.Status.EXPELLED)


def open_calls(member: Member | None = None) -> QuerySet[GuaranteeCall]:
    calls = (
        GuaranteeCall.objects.filter(state=GuaranteeCall.State.OPEN).select_related("member").order_by("pk")
    )
    return calls.filter(member=member) if member else calls


def guarantee_due(member: Member) -> Decimal:
    """Called and unpaid."""
    return sum((call.remaining for call in open_calls(member)), ZERO)


def overdue(member: Member, moment: datetime) -> Decimal:
    late = [call for call in open_calls(member) if deadlines.has_passed(call.due_at, call.issued_at, moment)]
    return sum((call.remaining for call in late), ZERO)


def send_due(day: date) -> None:
    """For each waterfall whose defaulters' time has run out. Call it with the books locked."""
    _follow_lowered_requirements()
    morning = clock.at(day, MORNING.on(day))
    for waterfall in Waterfall.objects.filter(state=Waterfall.State.DRAWN).order_by("day"):
        if not waterfall.draws.filter(restored__lt=F("amount")).exists():
            advance(waterfall, "close")
        elif (deadline := waterfall.restore_deadline) and deadline < morning:
            _call_members(advance(waterfall, "call_members"))


def credit(member: Member, fund: str, amount: Decimal, paid_at: datetime) -> None:
    """Money has reached the contribution, from whatever source: it lowers the oldest call first."""
    calls = list(open_calls(member).filter(fund=fund))
    penalties.pay_off(calls, amount, paid_at)
    _mark_met(calls)


def _call_members(waterfall: Waterfall) -> None:
    members = list(Member.objects.filter(status=Member.Status.ACTIVE))
    notify_all(
        members,
        "fund_not_restored",
        _("The guarantee fund has not been restored"),
        Text(
            _("What was drawn on %(day)s has not been repaid in time. Short contributions must be refilled."),
            day=waterfall.run_day,
        ),
        clause="FR 28",
        link=PAGE,
    )
    for case in waterfall.defaults.all():
        audit.record("guarantee_calls", case, _("Members were called to refill their contributions"))
    required = required_contributions()
    for member in members:
        for fund, contribution in contributions(member, required).items():
            _call(waterfall, member, fund, contribution)


def _call(waterfall: Waterfall, member: Member, fund: str, contribution: Contribution) -> None:
    called = sum((call.remaining for call in open_calls(member).filter(fund=fund)), ZERO)
    if (amount := contribution.short - called) <= 0:
        return
    working = Working(
        _("Required contribution − contribution held − earlier calls still open"),
        "FR 29",
        Tenge(amount),
        [
            (_("Required contribution"), Tenge(contribution.required)),
            (_("Contribution held"), Tenge(contribution.account.balance)),
            (_("Earlier calls still open"), Tenge(called)),
        ],
    )
    call = GuaranteeCall.objects.create(
        waterfall=waterfall,
        member=member,
        fund=fund,
        amount=amount,
        remaining=amount,
        due_at=deadlines.within_working_days(clock.today(), REFILL_DAYS.current()),
        working=texts.store(working),
    )
    audit.record("issue", call, _("Issued"))
    notify(
        member,
        "guarantee_call",
        Text(_("Guarantee call: pay %(amount)s by %(due)s"), amount=Tenge(amount), due=call.due_at),
        Text(
            _(
                "Refill your contribution to the %(type)s fund, with the purpose “guarantee”. "
                "Whatever the defaulter restores meanwhile lowers this call."
            ),
            type=fund,
        ),
        clause="FR 29",
        link=PAGE,
    )


def _follow_lowered_requirements() -> None:
    """Nobody can pay in more than the required contribution, so no call may ask for more."""
    room: dict[tuple[int, str], Decimal] = {}
    for call in open_calls():
        key = (call.member_id, call.fund)
        if key not in room:
            room[key] = ZERO if call.member.status in GONE else contributions(call.member)[call.fund].short
        if call.remaining > room[key]:
            call.remaining = room[key]
            call.save(update_fields=["remaining"])
            _mark_met([call])
        room[key] -= call.remaining


def _mark_met(calls: list[GuaranteeCall]) -> None:
    for call in calls:
        if not call.remaining:
            advance(call, "meet")
            body = Text(
                _("Nothing is left to pay of the %(amount)s that was called."), amount=Tenge(call.amount)
            )
            notify(
                call.member,
                "guarantee_call_met",
                _("Your guarantee call is met"),
                body,
                clause="FR 29",
                link=PAGE,
            )
