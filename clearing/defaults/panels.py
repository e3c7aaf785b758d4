from collections.abc import Iterator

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
from clearing.defaults.models import Default, Waterfall
from clearing.defaults.pages.views import share_stats
from core import clock
from core.rules.text import Text
from core.web import Block, Note, Stats
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import (
    Duty,
    Need,
    member_duties,
    member_panels,
    needs_a_person,
    public_panels,
    staff_panels,
)
from members.models import Member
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


@member_duties.add
def duties(member: Member) -> Iterator[Duty]:
    for call in guarantee_calls.open_calls(member):
        what = Text(_("Refill your contribution to the %(type)s fund"), type=call.fund)
        yield Duty(what, call.remaining, call.deadline, guarantee_calls.PAGE, "urgent")
    for case in dues.open_cases().filter(member=member):
        link, owed = case.get_absolute_url(), dues.dues_of(case)
        if case.state == State.INSOLVENT:
            lacking = insolvency.noon_test(member).lacking
            what = Text(
                _("Pay or close positions, to avoid liquidation") if lacking else _("Wait for the check")
            )
            yield Duty(what, lacking or None, timing.check_time(case), link, "urgent")
        elif owed.total:
            waterfall = case.waterfall
            in_time = waterfall and owed.members and waterfall.state == Waterfall.State.DRAWN
            due = waterfall.restore_deadline if waterfall and in_time else None
            yield Duty(_("Repay what your default has left owing"), owed.total, due, link, "overdue")


@member_panels.add(order=25, wide=True)
def own_part(member: Member) -> Block | None:
    share = shares.share_of(member)
    if not (share.claims or share.unrestored):
        return None
    return Stats(share_stats(share).items, _("Your part in others' defaults"))


@member_panels.add(order=1, wide=True)
@staff_panels.add(order=1, wide=True)
@public_panels.add(order=1, wide=True)
def trading_halts(reader: object) -> list[Note] | None:
    return [Note(halts.describe(halt), "bad") for halt in halts.not_ended(clock.now())] or None


@needs_a_person.add
def waiting(request: HttpRequest) -> Iterator[Need]:
    for case in dues.open_cases():
        link, values = reverse("admin:defaults_default_change", args=[case.pk]), {"member": case.member.code}
        if case.state == State.INSOLVENT and insolvency.mistake_in(case):
            yield Need(Text(_("%(member)s is insolvent by mistake: undo it"), **values), None, link, True)
        elif case.state in (State.INSOLVENT, State.LIQUIDATING, State.DEFAULTED):
            state = State(case.state).label
            yield Need(Text("%(member)s: %(state)s", state=state, **values), None, link, True)
        elif case.state == State.RECOVERING and not endings.obstacles(case):
            yield Need(Text(_("%(member)s can be reinstated by the Board"), **values), None, link)
    stale = [order for order in orders.standing() if orders.splittable_from(order) <= clock.now()]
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
