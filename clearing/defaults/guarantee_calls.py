"""Calls on members to fill contributions that were drawn and not restored, or were raised (FR 13, 28, 29)."""

from datetime import date, datetime
from decimal import Decimal

from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.defaults.models import Draw, GuaranteeCall, Waterfall
from clearing.defaults.rule_settings import REFILL_DAYS
from clearing.models import ClearedType
from clearing.money.contributions import required_contributions
from core import audit, clock, deadlines, due, texts
from core.reckoning import Scope, reckon
from core.rule_settings import MORNING
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Working
from core.states import advance
from core.web.panels import member_tally
from members.models import Account, Member
from members.notices import notify, notify_all

PAGE = "/defaults/"
# Those with no contribution to keep up.
GONE = (Member.Status.LEFT, Member.Status.EXPELLED)


def open_calls(member: Member | None = None) -> QuerySet[GuaranteeCall]:
    calls = (
        GuaranteeCall.objects.filter(state=GuaranteeCall.State.OPEN).select_related("member").order_by("pk")
    )
    return calls.filter(member=member) if member else calls


OPEN = member_tally.add(open_calls)


def guarantee_due(member: Member) -> Decimal:
    """Called and unpaid."""
    return sum((call.remaining for call in open_calls(member)), ZERO)


def overdue(member: Member, moment: datetime) -> Decimal:
    late = [call for call in OPEN.found(member) if call.is_late(moment)]
    return sum((call.remaining for call in late), ZERO)


def send_due(day: date) -> None:
    """The morning's calls. Call it with the books locked, after the waterfalls."""
    reckon(Scope.MONEY, cause=_("The required contribution has changed."))
    morning, lapsed = clock.at(day, MORNING.on(day)), None
    for waterfall in Waterfall.objects.filter(state=Waterfall.State.DRAWN).order_by("day"):
        if not waterfall.draws.filter(restored__lt=F("amount")).exists():
            advance(waterfall, "close")
        elif (deadline := waterfall.restore_deadline) and deadline < morning:
            lapsed = advance(waterfall, "call_members")
            _announce(lapsed)
    for account, required in _short_accounts(day):
        _call(account, required, day, lapsed)


def credit(member: Member, fund: str, amount: Decimal, paid_at: datetime) -> None:
    reckon(Scope.MONEY)


def _short_accounts(day: date) -> list[tuple[Account, Decimal]]:
    """Of active members, in the types that have been opened to them."""
    required = required_contributions(day)
    opened = ClearedType.objects.filter(member=OuterRef("member"), contract_type__code=OuterRef("fund"))
    accounts = Account.objects.filter(
        Exists(opened), kind=Account.Kind.GUARANTEE, member__status=Member.Status.ACTIVE
    )
    return [
        (account, required[account.fund])
        for account in accounts.select_related("member").order_by("member__code", "fund")
        if account.balance < required[account.fund]
    ]


def _announce(waterfall: Waterfall) -> None:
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


def _call(account: Account, required: Decimal, day: date, lapsed: Waterfall | None) -> None:
    """For the whole shortfall. None is made for draws alone that a defaulter has time to restore."""
    member, fund = account.member, account.fund
    assert member is not None
    called = sum((call.remaining for call in open_calls(member).filter(fund=fund)), ZERO)
    amount = required - account.balance - called
    draws = Draw.objects.filter(member=member, fund=fund, waterfall__state=Waterfall.State.DRAWN)
    if amount <= (ZERO if lapsed else sum(draw.outstanding for draw in draws)):
        return
    working = Working(
        _("Required contribution − contribution held − earlier calls still open"),
        "FR 29",
        Tenge(amount),
        [
            (_("Required contribution"), Tenge(required)),
            (_("Contribution held"), Tenge(account.balance)),
            (_("Earlier calls still open"), Tenge(called)),
        ],
    )
    call = GuaranteeCall.objects.create(
        waterfall=lapsed,
        called_on=day,
        member=member,
        fund=fund,
        amount=amount,
        remaining=amount,
        **due.term(deadlines.within_working_days(clock.today(), REFILL_DAYS.current())),
        working=texts.store(working),
    )
    audit.record("issue", call, _("Issued"))
    notify(
        member,
        "guarantee_call",
        Text(_("Guarantee call: pay %(amount)s by %(due)s"), amount=Tenge(amount), due=call.due_at),
        Text(
            _(
                "Your contribution to the %(type)s fund is below the required amount. Pay with the purpose "
                "“guarantee”. Whatever else reaches the contribution meanwhile lowers this call."
            ),
            type=fund,
        ),
        clause="FR 29",
        link=PAGE,
    )
