from clearing import hooks
from clearing.market import days
from core.models import Alert
from core.timetable import Wait


def test_another_app_can_hold_the_session(market, monkeypatch):
    reasons = [Wait("link_down", "The link is down.")]
    monkeypatch.setattr(hooks.session_held, "_functions", [lambda day: reasons])
    market.clock.run_to("2025-04-07 16:00")
    assert days.last_session() is None
    assert "The link is down." in str(Alert.objects.get(key="timetable:clearing.session"))
    reasons.clear()
    market.clock.run_to("2025-04-07 16:01")
    assert days.last_session() is not None
