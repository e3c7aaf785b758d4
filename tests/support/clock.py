"""Control of the exchange's clock."""

from contextlib import ExitStack
from datetime import datetime

import pytest

from core import clock, timetable

__all__ = ["exchange_clock"]


def almaty(text):
    return datetime.fromisoformat(text).replace(tzinfo=clock.ALMATY)


class ExchangeClock:
    def __init__(self, stack):
        self._stack = stack

    def set(self, text):
        """Jumps, running nothing."""
        self._stack.enter_context(clock.frozen(almaty(text)))

    def run_to(self, text):
        """Lets time pass, with the timetable."""
        timetable.simulate_until(almaty(text))
        self.set(text)


@pytest.fixture
def exchange_clock():
    """Starts on Monday 7 April 2025, before the working day."""
    with ExitStack() as stack:
        control = ExchangeClock(stack)
        control.set("2025-04-07 08:00")
        yield control
