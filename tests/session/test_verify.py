from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from core import texts, timetable
from core.models import Alert

ALFA = "(SELECT id FROM members_member WHERE code = 'ALFA')"


@pytest.fixture
def cleared(market):
    market.trade("ALFA/C1", "BETA", 3, "500")
    market.trade("ALFA", "BETA", 1, "504")
    market.clock.run_to("2025-04-08 11:00")
    market.trade("BETA", "ALFA", 1, "503")
    market.clock.run_to("2025-04-08 16:00")
    return market


def tamper(statement):
    """As someone with the database's own password could, past its triggers."""
    connection.check_constraints()
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(statement)
        assert cursor.rowcount
        cursor.execute("SET LOCAL session_replication_role = origin")


def test_untouched_books_pass(cleared):
    output = StringIO()
    call_command("verify", stdout=output)
    assert "ok" in output.getvalue() and "FAIL" not in output.getvalue()


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        (f"UPDATE members_account SET balance = balance + 0.01 WHERE member_id = {ALFA}", "ALFA"),
        ("UPDATE members_posting SET amount = amount + 1 WHERE amount = 300000", "ALFA"),
        ("UPDATE clearing_trade SET quantity = 2 WHERE trade_id = 'T1'", "ALFA/C1"),
        ("DELETE FROM clearing_trade WHERE trade_id = 'T3'", "F_USDKZT2506"),
        (f"UPDATE clearing_positionline SET closing = 9 WHERE member_id = {ALFA}", "ALFA"),
        (f"UPDATE clearing_certificate SET margin = 1 WHERE member_id = {ALFA}", "20250408-ALFA"),
        (f"UPDATE clearing_certificate SET initial_margin = 1 WHERE member_id = {ALFA}", "20250407-ALFA"),
        (f"UPDATE clearing_certificate SET variation_margin = 1 WHERE member_id = {ALFA}", "20250408-ALFA"),
    ],
)
def test_a_tampered_row_is_named(cleared, statement, named):
    tamper(statement)
    output = StringIO()
    with pytest.raises(CommandError):
        call_command("verify", stdout=output)
    assert named in output.getvalue()


def test_it_runs_each_night_and_tells_staff(cleared):
    tamper("UPDATE clearing_trade SET quantity = 2 WHERE trade_id = 'T3'")
    cleared.clock.set("2025-04-09 06:00")
    timetable.run_due()
    raised = Alert.objects.filter(cleared_at=None, key__contains="verif")
    assert any("ALFA" in texts.show(alert.message) for alert in raised)
