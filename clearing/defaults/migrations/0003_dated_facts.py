"""Gives the first release's rows the dated facts from which the reckoning works."""

from datetime import datetime
from decimal import Decimal

from django.db import migrations

from core import clock, deadlines
from core.snapshot import snapshot

DEADLINES = [
    ("members.Invoice", "due_at", lambda row: row.issued_at),
    ("clearing.MarginCall", "due_at", lambda row: row.issued_at),
    ("defaults.Arrear", "due_at", lambda row: row.issued_at),
    ("defaults.GuaranteeCall", "due_at", lambda row: row.issued_at),
    ("defaults.Waterfall", "restore_by", lambda row: row.ran_at),
    ("admission.Departure", "due_at", lambda row: clock.at(row.decision.decided_on)),
]

WORKED_DAYS = """
    INSERT INTO core_workedday (day)
    SELECT day FROM clearing_session WHERE state = 'completed'
    UNION SELECT day FROM clearing_dayflow WHERE bought + sold > 0
    ON CONFLICT DO NOTHING
"""
MARKERS = """
    UPDATE defaults_default SET last_entry_id = coalesce(
        (SELECT max(id) FROM members_entry WHERE booked_at <= opened_at), 0);
    UPDATE defaults_guaranteecall SET called_on = (issued_at AT TIME ZONE 'Asia/Almaty')::date
"""


@snapshot()
def count_working_days(apps, editor):
    for label, field, since in DEADLINES:
        for row in apps.get_model(label).objects.exclude(**{field: None}):
            row.working_days = deadlines.working_days_until(getattr(row, field), since(row))
            row.save(update_fields=["working_days"])


def obligation_of(apps, invoice, line):
    """A line names its obligation by its deadline and, for a contribution, its contract type."""
    named = line["description"].get("values", {})
    if "due" not in named:
        return None
    which = {"member": invoice.member_id, "due_at": datetime.fromisoformat(named["due"]["moment"])}
    model, more = ("GuaranteeCall", {"fund": named["type"]}) if "type" in named else ("Arrear", {})
    return apps.get_model("defaults", model).objects.filter(**which, **more).order_by("pk").first()


def tie_penalties_to_obligations(apps, editor):
    invoices = apps.get_model("members", "Invoice").objects.filter(key__regex="^penalty:(paid|running):")
    for invoice in invoices.order_by("pk"):
        for line in invoice.lines:
            if obligation := obligation_of(apps, invoice, line):
                field = "call" if hasattr(obligation, "fund") else "arrear"
                apps.get_model("defaults", "PenaltyCharge").objects.create(
                    invoice=invoice, amount=Decimal(line["amount"]["tenge"]), **{field: obligation}
                )
                if invoice.key.startswith("penalty:running:"):
                    obligation.invoiced_to = invoice.issued_at
                    obligation.save(update_fields=["invoiced_to"])


class Migration(migrations.Migration):
    dependencies = [
        ("defaults", "0002_reckoning"),
        ("admission", "0002_reckoning"),
        ("clearing", "0008_reckoning"),
        ("core", "0003_reckoning"),
        ("members", "0003_reckoning"),
    ]
    operations = [
        migrations.RunSQL(WORKED_DAYS),
        migrations.RunSQL(MARKERS),
        migrations.RunPython(count_working_days),
        migrations.RunPython(tie_penalties_to_obligations),
    ]
