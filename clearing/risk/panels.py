from functools import partial
from typing import Any

from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.market import days
from clearing.models import Correction, DayFlow, Order, PositionMove
from clearing.risk.estimates import SUPPLIED, estimate_for
from clearing.risk.models import BackTest, StressRun
from clearing.risk.pages import blocks
from core.admin import admin_url, list_url
from core.compiled import each_time
from core.web import Block
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import Need, member_panels, member_tally, needs_a_person, staff_tally
from members.models import Member

member_menu.add(_("Margin estimate"), "risk:estimate", MemberGroup.RISK, icon="query_stats", order=1)
member_menu.add(_("What if"), "risk:what_if", MemberGroup.RISK, icon="calculate", order=2)

for order, (label, model, icon) in enumerate(
    [
        (_("Stress tests"), "stressrun", "monitor_heart"),
        (_("Shocks"), "shock", "bolt"),
        (_("Back-tests"), "backtest", "history"),
        (_("Price history"), "pastprice", "timeline"),
    ]
):
    staff_menu.add(label, f"admin:risk_{model}_changelist", StaffGroup.RISK, icon=icon, order=order)


def _any_uncleared(model: type[Model], member: Member) -> QuerySet[Any]:
    return model._default_manager.filter(day__gt=each_time(days.cleared_through))[:1]


# With none of these, tonight's prices and positions are the last session's.
_MARKET_NEWS = [
    SUPPLIED,
    *(
        member_tally.add(partial(_any_uncleared, model))
        for model in (DayFlow, Order, PositionMove, Correction)
    ),
]
_PROPOSED = staff_tally.add(lambda request: BackTest.objects.filter(state=BackTest.State.PROPOSED))
_UNCOVERED = staff_tally.add(
    lambda request: StressRun.objects.filter(
        pk__in=StressRun.objects.values("pk")[:1], results__uncovered__gt=0
    )
)


@member_panels.add(order=12, wide=True)
def tonight(member: Member) -> Block | None:
    """Shown once there is news: a trade of the member's, or a price that has moved since the last session."""
    if member.status not in Member.TRADING or not any(news.count(member) for news in _MARKET_NEWS):
        return None
    estimate = estimate_for(member)
    has_news = estimate.variation_margin.result.amount or any(held.traded for held in estimate.held.values())
    return blocks.estimate_stats(estimate, member) if has_news else None


@needs_a_person.add
def findings(request: HttpRequest) -> list[Need]:
    proposed = _PROPOSED.count(request)
    needs = [Need(_("Limits proposed by back-tests"), proposed, list_url(BackTest, state__exact="proposed"))]
    if short := _UNCOVERED.count(request):
        run = StressRun.objects.only("ran_at")[0]
        needs.append(Need(_("Shocks that the funds would not cover"), short, admin_url(run)))
    return needs
