from datetime import date, time

import pytest

from core.models import AuditEvent
from core.refusals import Refusal
from core.rule_settings import LATE_AFTER_MINUTES, MORNING
from core.snapshot import snapshot

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("exchange_clock")]


def test_each_day_keeps_the_figure_that_it_had():
    with snapshot():
        assert MORNING.on(date(2025, 5, 1)) == time(9)
        MORNING.change("08:30", date(2025, 5, 1))

        assert MORNING.on(date(2025, 4, 30)) == time(9)
        assert MORNING.on(date(2025, 5, 1)) == time(8, 30)
    assert AuditEvent.objects.get().action == "change_setting"


def test_the_past_cannot_be_changed():
    with pytest.raises(Refusal, match="has passed"):
        MORNING.change("08:30", date(2025, 4, 6))


@pytest.mark.parametrize("text", ["", "0", "1.5", "soon"])
def test_a_bad_value_is_refused_with_the_setting_named(text):
    with pytest.raises(Refusal, match="timetabled work is late"):
        LATE_AFTER_MINUTES.change(text, date(2025, 5, 1))
