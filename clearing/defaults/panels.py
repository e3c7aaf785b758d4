from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.expressions import Combinable
from django.db.models.functions import Coalesce
from django.db.models.lookups import GreaterThan
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.defaults import (
    dues,
    endings,
    guarantee_calls,
    halts,
    insolvency,
    orders,
    shares,
    timing,
)
from clearing.defaults.models import Cover, Default, Draw, Repayment, TransferredPosition, Waterfall
from clearing.defaults.pages import restrictions
from clearing.defaults.pages.views import share_stats
from clearing.models import ClaimChange
from clearing.money import balances
from clearing.pages.paying import contribution_payment, margin_payment
from core import clock
from core.compiled import each_time
from core.rules.money import ZERO
from core.rules.text import Text
from core.web import Block, Note, Stats
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import (
    Duty,
    Need,
    Restriction,
    member_duties,
    member_flows,
    member_panels,
    member_restrictions,
    member_tally,
    needs_a_person,
    public_panels,
    staff_panels,
    staff_tally,
)
from members.models import Invoice, Member
from members.suspensions import arrears

State = Default.State

member_menu.add(_("Defaults"), "defaults:own_part", MemberGroup.RISK, icon="shield", order=70)
for order, (label, name, icon) in enumerate(
    [
        (_("Defaults"), "defaults_default_changelist", "gavel"),
        (_("Liquidation orders"), "defaults_liquidationorder_changelist", "low_priority"),
        (_("Guarantee calls"), "defaults_guaranteecall_changelist", "call"),
        (_("Overdue members"), "defaults_overdue", "block"),
        (_("Suspensions of trading"), "defaults_tradinghalt_changelist", "pause_circle"),
        (_("Series ended early"), "defaults_earlyend_changelist", "event_busy"),
        (_("Reserve fund"), "defaults_reservecontribution_changelist", "savings"),
        (_("Exchange's penalties"), "defaults_exchangepenalty_changelist", "balance"),
    ],
    10,
):
    staff_menu.add(label, f"admin:{name}", StaffGroup.DEFAULTS, icon=icon, order=order)


_OWN_CASE = member_tally.add(
    lambda member: (
        dues.open_cases().filter(member=member).select_related("margin_call", "guarantee_call", "waterfall")
    )
)
_DRAWN = member_tally.add(lambda member: Draw.objects.filter(member=member, restored__lt=F("amount")))
_CASES = staff_tally.add(lambda request: dues.open_cases())
_STAFF_HALTS = staff_tally.add(lambda request: halts.not_ended(clock.now()))
_ORDERS = staff_tally.add(lambda request: orders.standing())
_HALTS = member_tally.add(lambda member: halts.not_ended(each_time(clock.now)))


@member_restrictions.add
def _in_default(member: Member) -> Iterator[Restriction]:
    if member.status in restrictions.WORDS:
        yield restrictions.restriction(member, next(iter(_OWN_CASE.found(member)), None))


@member_duties.add
def duties(member: Member) -> Iterator[Duty]:
    for call in guarantee_calls.OPEN.found(member):
        yield Duty(
            Text(_("Refill your contribution to the %(type)s fund"), type=call.fund),
            call.remaining,
            call.deadline,
            guarantee_calls.PAGE,
            "urgent",
            flow="pay",
            payee=contribution_payment(member, call.fund, call.remaining),
            topic="contribution",
        )
    for case in _OWN_CASE.found(member):
        if case.state == State.INSOLVENT:
            yield _before_the_check(case)
        elif dues.dues_of(case).total:
            yield _repayment(case)


def _before_the_check(case: Default) -> Duty:
    lacking, link = insolvency.noon_test(case.member).lacking, case.get_absolute_url()
    if not lacking:
        return Duty(_("Wait for the check"), None, timing.check_time(case), link, "urgent")
    # The test counts an overdue contribution, but that is paid by a label of its own.
    late = guarantee_calls.overdue(case.member, clock.now())
    margin = lacking - late
    if margin <= 0:
        return Duty(
            _("Pay the overdue contribution, to avoid liquidation"),
            None,
            timing.check_time(case),
            link,
            "urgent",
        )
    return Duty(
        _("Pay or close positions, to avoid liquidation"),
        margin,
        timing.check_time(case),
        link,
        "urgent",
        flow="pay",
        payee=margin_payment(case.member, margin),
        includes=("top_up",),
    )


def _repayment(case: Default) -> Duty:
    owed, waterfall = dues.dues_of(case), case.waterfall
    in_time = waterfall and owed.members and waterfall.state == Waterfall.State.DRAWN
    return Duty(
        _("Repay what your default has left owing"),
        owed.total,
        waterfall.restore_deadline if waterfall and in_time else None,
        case.get_absolute_url(),
        "overdue",
        flow="pay",
        payee=margin_payment(case.member, owed.total),
        includes=("top_up", "contribution") if owed.own else ("top_up",),
    )


@member_flows.add
def _owed_by_defaulters(member: Member) -> Iterator[Duty]:
    drawn = sum((draw.outstanding for draw in _DRAWN.found(member)), ZERO)
    when = _("It comes back as the money is recovered")
    for what, amount in [
        (_("Variation margin withheld because another member did not pay"), balances.standing(member).claims),
        (_("Your contribution, drawn because another member did not pay"), drawn),
    ]:
        if amount:
            yield Duty(what, amount, link=guarantee_calls.PAGE, detail=when, flow="receive")


def own_part(member: Member) -> Block | None:
    """A released name: no page draws it now."""
    share = shares.share_of(member)
    if not (share.claims or share.unrestored):
        return None
    return Stats(share_stats(share).items, _("Your part in others' defaults"))


@member_panels.add(order=1, wide=True)
def _halts_for_members(member: Member) -> list[Note] | None:
    return trading_halts(member) if _HALTS.count(member) else None


@staff_panels.add(order=1, wide=True)
def _halts_for_staff(request: HttpRequest) -> list[Note] | None:
    return trading_halts(request) if _STAFF_HALTS.count(request) else None


@public_panels.add(order=1, wide=True)
def trading_halts(reader: object) -> list[Note] | None:
    return [Note(halts.describe(halt), "bad") for halt in halts.not_ended(clock.now())] or None


def _must_wait() -> Q:
    """The obstacles that keep most defaulters out for months, asked of all the cases at once."""
    penalties = Invoice.objects.filter(
        member=OuterRef("member"), kind=Invoice.Kind.PENALTY, state=Invoice.State.UNPAID
    )
    transfers = TransferredPosition.objects.filter(
        default=OuterRef("pk"), series__execution_date__gt=clock.today()
    )
    debt = _total(ClaimChange.objects.filter(debtor=OuterRef("member")), "debtor", F("amount"))
    drawn, repaid = (
        _total(model.objects.filter(default=OuterRef("pk")), "default", F("reserve") + F("members"))
        for model in (Cover, Repayment)
    )
    return Q(Exists(penalties)) | Q(Exists(transfers)) | Q(GreaterThan(debt + drawn, repaid))


def _total(rows: QuerySet[Any], owner: str, amount: Combinable) -> Coalesce:
    return Coalesce(Subquery(rows.values(owner).annotate(total=Sum(amount)).values("total")), ZERO)


@needs_a_person.add
def waiting(request: HttpRequest) -> Iterator[Need]:
    for case in _CASES.rows(request).annotate(must_wait=_must_wait()):
        link, values = reverse("admin:defaults_default_change", args=[case.pk]), {"member": case.member.code}
        if case.state == State.INSOLVENT and case.found_mistaken_at and insolvency.mistake_in(case):
            yield Need(Text(_("%(member)s is insolvent by mistake: undo it"), **values), None, link, True)
        elif case.state in (State.INSOLVENT, State.LIQUIDATING, State.DEFAULTED):
            state = State(case.state).label
            yield Need(Text("%(member)s: %(state)s", state=state, **values), None, link, True)
        elif case.state == State.RECOVERING and not (case.must_wait or endings.obstacles(case)):
            yield Need(Text(_("%(member)s can be reinstated by the Board"), **values), None, link)
    stale = [order for order in _ORDERS.found(request) if orders.splittable_from(order) <= clock.now()]
    yield Need(
        _("Liquidation orders to split or reprice"),
        len(stale),
        reverse("admin:defaults_liquidationorder_changelist"),
        True,
    )
    yield Need(
        _("Overdue members for the Board to suspend"),
        len(arrears.awaiting_decision()),
        reverse("admin:defaults_overdue"),
    )
