from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.risk.estimates import estimate_for
from clearing.risk.models import BackTest, StressRun
from clearing.risk.pages import blocks
from core.admin import admin_url, list_url
from core.web import Block
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import Need, member_panels, needs_a_person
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


@member_panels.add(order=12, wide=True)
def tonight(member: Member) -> Block | None:
    """Shown once there is news: a trade of the member's, or a price that has moved since the last session."""
    if member.status not in Member.TRADING:
        return None
    estimate = estimate_for(member)
    has_news = estimate.variation_margin.result.amount or any(held.traded for held in estimate.held.values())
    return blocks.estimate_stats(estimate) if has_news else None


@needs_a_person.add
def findings(request: HttpRequest) -> list[Need]:
    proposed = BackTest.objects.filter(state=BackTest.State.PROPOSED).count()
    needs = [Need(_("Limits proposed by back-tests"), proposed, list_url(BackTest, state__exact="proposed"))]
    if run := StressRun.objects.only("ran_at").first():
        short = run.results.filter(uncovered__gt=0).count()
        needs.append(Need(_("Shocks that the funds would not cover"), short, admin_url(run)))
    return needs
