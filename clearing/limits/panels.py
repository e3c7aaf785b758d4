from datetime import date

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.limits import board, rooms, selectors
from clearing.limits.models import Shift
from clearing.limits.pages import blocks
from clearing.market import days
from core import clock
from core.compiled import each_time
from core.web import Block
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import member_panels, member_tally, public_panels, staff_panels, staff_tally
from members.models import Member

member_menu.add(_("Room to trade"), "limits:room", MemberGroup.RISK, icon="speed", order=10)
member_menu.add(_("Futures market"), "limits:market", MemberGroup.MARKET, icon="show_chart", order=10)

staff_menu.add(_("Futures market"), "limits:market", StaffGroup.MARKET, icon="show_chart", order=60)
staff_menu.add(_("Trading parameters"), "admin:trading_parameters", StaffGroup.RISK, icon="tune", order=10)
staff_menu.add(_("Limit shifts"), "admin:limits_shift_changelist", StaffGroup.RISK, icon="height", order=11)
staff_menu.add(
    _("Decisions on limits"), "admin:limits_limitdecision_changelist", StaffGroup.RISK, icon="gavel", order=12
)


_SHIFTS = member_tally.add(lambda member: Shift.objects.filter(day=each_time(days.trading_day)))
_COUNTDOWNS = member_tally.add(lambda member: selectors.countdowns(each_time(clock.today)))
_STAFF_SHIFTS = staff_tally.add(lambda request: Shift.objects.filter(day=clock.today()))
_STAFF_COUNTDOWNS = staff_tally.add(lambda request: selectors.countdowns(clock.today()))


def _news(day: date, *, with_halts: bool = True) -> list[Block]:
    shifts = selectors.listed_shifts(day)
    return [*blocks.trading_notes(with_halts=with_halts), *([blocks.shift_table(shifts)] if shifts else [])]


@public_panels.add(order=5, wide=True)
def published_limits(request: HttpRequest) -> list[Block] | None:
    quotes = board.quotes().values()
    return [*_news(clock.today()), blocks.quote_table(quotes, days.trading_day())] if quotes else None


@staff_panels.add(order=25, wide=True)
def todays_shifts(request: HttpRequest) -> list[Block] | None:
    has_news = _STAFF_SHIFTS.count(request) or _STAFF_COUNTDOWNS.count(request)
    return (_news(clock.today(), with_halts=False) or None) if has_news else None


@member_panels.add(order=15, wide=True)
def room_after_shifts(member: Member) -> list[Block] | None:
    """Only until the session, with which shifts lapse."""
    if member.status not in Member.TRADING or not (_SHIFTS.count(member) or _COUNTDOWNS.count(member)):
        return None
    news = _news(days.trading_day(), with_halts=False)
    return [*news, blocks.room_stats(rooms.room_of(member))] if news else None
