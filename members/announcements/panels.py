from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.models import ForceMajeure
from core.rules.text import Text
from core.web import Column, Note, Table
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import Need, member_panels, member_tally, needs_a_person, public_panels, staff_tally
from members.announcements import force_majeure, funds, publishing
from members.announcements.own_force_majeure import services as own
from members.announcements.pages import EFFECTIVE, PUBLISHED, TITLE

NEWEST = 5
LIST = "announcements:announcements"
PERIODS = "admin:core_forcemajeure_changelist"
_NOTICES = "admin:announcements_forcemajeurenotice_changelist"

member_menu.add(_("Announcements"), LIST, MemberGroup.MARKET, icon="campaign", order=80)
staff_menu.add(
    _("Announcements"),
    "admin:announcements_announcement_changelist",
    StaffGroup.EXCHANGE,
    icon="campaign",
    order=20,
)
staff_menu.add(_("Force majeure"), PERIODS, StaffGroup.EXCHANGE, icon="thunderstorm", order=22)
member_menu.add(
    _("Force majeure"),
    "announcements:own_force_majeure_list",
    MemberGroup.FIRM,
    icon="thunderstorm",
    order=70,
)
staff_menu.add(_("Members' force majeure"), _NOTICES, StaffGroup.MEMBERS, icon="thunderstorm", order=70)


_LASTING = member_tally.add(lambda member: force_majeure.lasting())
_ANNOUNCED = member_tally.add(lambda member: publishing.standing())
_IN_FORCE = staff_tally.add(lambda request: force_majeure.lasting())
_UNPROVEN = staff_tally.add(lambda request: ForceMajeure.objects.filter(evidence=""))
_UNDECIDED = staff_tally.add(lambda request: own.awaiting_decision())
_OUTLASTING = staff_tally.add(lambda request: own.lasting().filter(expected_end__lt=clock.now()))


@member_panels.add(order=0, wide=True)
def _force_majeure_for_members(member: Any) -> Note | None:
    return force_majeure_now(member) if _LASTING.count(member) else None


@public_panels.add(order=0, wide=True)
def force_majeure_now(subject: Any) -> Note | None:
    period = force_majeure.lasting().last()
    if period is None:
        return None
    words = _("Force majeure since %(began)s: settlement deadlines stand still (CR 30.3).")
    return Note(Text(words, began=period.began_at), "warn")


@public_panels.add(order=10)
def fund_totals(request: HttpRequest) -> Table:
    totals = funds.totals()
    rows: list[tuple[Any, Any]] = [(_("Reserve fund"), totals.reserve_fund)]
    rows += [
        (Text(_("Guarantee fund, %(type)s"), type=code), amount)
        for code, amount in totals.guarantee_funds.items()
    ]
    columns = [Column(_("Fund"), 0), Column(_("Balance"), 1, "money")]
    return Table(columns, rows, _("The clearing house's funds"), totals=[_("Total"), totals.total])


def _newest(rows: Any) -> Table:
    return Table(
        [TITLE, PUBLISHED, EFFECTIVE],
        rows[:NEWEST],
        _("Announcements"),
        empty=_("Nothing has been announced."),
        more=reverse(LIST),
    )


@public_panels.add(order=20)
def public_announcements(request: HttpRequest) -> Table:
    return _newest(publishing.standing().filter(is_public=True))


@member_panels.add(order=80, wide=True)
def member_announcements(member: Any) -> Table | None:
    return _newest(publishing.standing()) if _ANNOUNCED.count(member) else None


@needs_a_person.add
def force_majeure_to_close(request: HttpRequest) -> list[Need]:
    return [
        Need(
            _("Force majeure is in force: record its end"),
            _IN_FORCE.count(request),
            reverse(PERIODS),
            True,
        ),
        Need(_("Force majeure awaits its certificate (CR 29.3)"), _UNPROVEN.count(request), reverse(PERIODS)),
        Need(
            _("Members' notices of force majeure to decide on"),
            _UNDECIDED.count(request),
            reverse(_NOTICES),
            True,
        ),
        Need(
            _("A member's force majeure has outlasted its expected end"),
            _OUTLASTING.count(request),
            reverse(_NOTICES),
            True,
        ),
    ]
