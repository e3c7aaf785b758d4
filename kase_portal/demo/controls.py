"""The bar above the demo's pages, with which a visitor moves the exchange's clock. Only the demo has it."""

from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from clearing.market import days
from clearing.models import MarginCall
from clearing.money import margin_calls
from core import calendar, clock, formats, timetable
from core.web import UserPage
from kase_portal.demo import cast, trading

MOMENT = timedelta(seconds=1)


class Bar:
    password = cast.PASSWORD

    def __init__(self, user: Any) -> None:
        self.user = user

    @cached_property
    def next_event(self) -> timetable.Occurrence | None:
        """Work that is overdue is waiting for something other than the clock."""
        now = clock.now()
        events = timetable.pending(job for job in timetable.JOBS.values() if not job.reads_only)
        return next((item for item in events if item.due_at >= now), None)

    @cached_property
    def next_close(self) -> datetime:
        day = days.trading_day()
        return days.closes_at(day if days.closes_at(day) >= clock.now() else calendar.next_working_day(day))

    @cached_property
    def call(self) -> MarginCall | None:
        """The user's firm's; for staff, that of the firm which does not pay by itself."""
        code = self.user.member.code if self.user.member else cast.VISITORS_FIRM
        return margin_calls.open_calls().filter(member__code=code).first()

    @property
    def will_be_missed(self) -> bool:
        return self.call is not None and self.call.member.code == cast.VISITORS_FIRM


def move_clock(moment: datetime) -> list[timetable.Occurrence]:
    """Runs all that falls due up to the moment, each job at its own hour."""
    done = timetable.simulate_until(moment + MOMENT, attended=True)
    clock.set_demo_time(max(moment + MOMENT, clock.now()))
    return done


class Control(UserPage):
    http_method_names = ["post"]

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not settings.DEMO:
            raise Http404
        return super().dispatch(request, *args, **kwargs)

    def post(self, request: HttpRequest) -> HttpResponseBase:
        bar, step = Bar(request.user), request.POST.get("step")
        if step == "pay" and bar.call:
            trading.pay_top_up(bar.call)
            messages.success(request, _("The bank has paid the top-up."))
        elif step == "session":
            self._move(bar.next_close)
        elif step == "event" and bar.next_event:
            self._move(bar.next_event.due_at)
        back = request.POST.get("next", "")
        return redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "/")

    def _move(self, moment: datetime) -> None:
        done = move_clock(moment)
        jobs = "; ".join(str(item.job.label) for item in done if item.due_at == moment)
        said = _("It is now %(time)s.") % {"time": formats.moment(moment)}
        ran = _("Just run: %(jobs)s.") % {"jobs": jobs}
        messages.success(self.request, f"{said} {ran}" if jobs else said)


class NextEvent(Control):
    """It asks every job for its next deadline, so the bar fetches it once the page has come."""

    http_method_names = ["get"]
    template_name = "demo/next.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {"demo": Bar(self.request.user)}
