from datetime import date

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.limits import board, rooms, selectors
from clearing.limits.pages import blocks
from clearing.market import days
from core import clock
from core.web import Block
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import member_panels, public_panels, staff_panels
from members.models import Member

member_menu.add(_("Room to trade"), "limits:room", MemberGroup.RISK, icon="speed", order=10)
member_menu.add(_("Futures market"), "limits:market", MemberGroup.MARKET, icon="show_chart", order=10)

staff_menu.add(_("Futures market"), "limits:market", StaffGroup.MARKET, icon="show_chart", order=60)
staff_menu.add(_("Trading parameters"), "admin:trading_parameters", StaffGroup.RISK, icon="tune", order=10)
staff_menu.add(_("Limit shifts"), "admin:limits_shift_changelist", StaffGroup.RISK, icon="height", order=11)
staff_menu.add(
    _("Decisions on limits"), "admin:limits_limitdecision_changelist", StaffGroup.RISK, icon="gavel", order=12
)


def _news(day: date) -> list[Block]:
    shifts = selectors.shifts_on(day)
    return [*blocks.trading_notes(), *([blocks.shift_table(shifts)] if shifts else [])]


@public_panels.add(order=5, wide=True)
def published_limits(request: HttpRequest) -> list[Block] | None:
    quotes = board.quotes().values()
    return [*_news(clock.today()), blocks.quote_table(quotes, days.trading_day())] if quotes else None


@staff_panels.add(order=25, wide=True)
def todays_shifts(request: HttpRequest) -> list[Block] | None:
    return _news(clock.today()) or None


@member_panels.add(order=15, wide=True)
def room_after_shifts(member: Member) -> list[Block] | None:
    """Only until the session, with which shifts lapse."""
    news = _news(days.trading_day()) if member.status in Member.TRADING else []
    return [*news, blocks.room_stats(rooms.room_of(member))] if news else None
