"""The hours in which transfer orders and standing orders are handed in (CR 5.11). Both ends count."""

from dataclasses import dataclass
from datetime import date, datetime

from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.refusals import Refusal
from core.rules.text import Text
from members.banking.rule_settings import WINDOW_CLOSES, WINDOW_OPENS


@dataclass(frozen=True)
class Window:
    opens_at: datetime
    closes_at: datetime

    @property
    def is_open(self) -> bool:
        return self.opens_at <= clock.now() <= self.closes_at

    @property
    def day(self) -> date:
        return self.opens_at.date()

    @property
    def words(self) -> Text:
        if self.is_open:
            return Text(_("Orders can be signed now, until %(hour)s."), hour=self.closes_at.time())
        return Text(
            _("Orders are signed on working days from %(opens)s to %(closes)s. Next: %(when)s."),
            opens=self.opens_at.time(),
            closes=self.closes_at.time(),
            when=self.opens_at,
        )


def current() -> Window:
    """The window that is open, or else the next one."""
    window = _on(calendar.working_day_from(clock.today()))
    return window if clock.now() <= window.closes_at else _on(calendar.next_working_day(window.day))


def require_open() -> None:
    window = current()
    if not window.is_open:
        raise Refusal("window_closed", _("The window is closed. %(hours)s"), "CR 5.11", hours=window.words)


def _on(day: date) -> Window:
    return Window(clock.at(day, WINDOW_OPENS.on(day)), clock.at(day, WINDOW_CLOSES.on(day)))
