import django.db.models.deletion
import django_fsm.fields
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

import core.clock


class Migration(migrations.Migration):
    dependencies = [
        ("clearing", "0008_reckoning"),
        ("core", "0003_reckoning"),
        ("defaults", "0001_initial"),
        ("members", "0003_reckoning"),
    ]

    operations = [
        migrations.CreateModel(
            name="PenaltyCharge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="amount")),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="default",
            name="one_open_default",
        ),
        migrations.RemoveField(
            model_name="arrear",
            name="days_invoiced",
        ),
        migrations.RemoveField(
            model_name="guaranteecall",
            name="days_invoiced",
        ),
        migrations.AddField(
            model_name="arrear",
            name="invoiced_to",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="arrear",
            name="told_due_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="arrear",
            name="working_days",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="default",
            name="found_mistaken_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="default",
            name="last_entry_id",
            field=models.BigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="default",
            name="told_check_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="guaranteecall",
            name="called_on",
            field=models.DateField(default=core.clock.today),
        ),
        migrations.AddField(
            model_name="guaranteecall",
            name="invoiced_to",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="guaranteecall",
            name="reopened_at",
            field=models.DateTimeField(null=True, verbose_name="opened again"),
        ),
        migrations.AddField(
            model_name="guaranteecall",
            name="told_due_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="guaranteecall",
            name="working_days",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="repayment",
            name="paid_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="waterfall",
            name="told_due_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="waterfall",
            name="working_days",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AlterField(
            model_name="default",
            name="state",
            field=django_fsm.fields.FSMField(
                choices=[
                    ("insolvent", "Insolvent"),
                    ("cured", "Solvent again"),
                    ("undone", "Undone as mistaken"),
                    ("liquidating", "In liquidation"),
                    ("defaulted", "Awaiting the waterfall"),
                    ("recovering", "In recovery"),
                    ("reinstating", "Reinstatement decided"),
                    ("reinstated", "Reinstated"),
                    ("expelled", "Expelled"),
                    ("left", "Left the market"),
                ],
                default="insolvent",
                editable=False,
                max_length=50,
                protected=True,
                verbose_name="state",
            ),
        ),
        migrations.AlterField(
            model_name="guaranteecall",
            name="state",
            field=django_fsm.fields.FSMField(
                choices=[("open", "Open"), ("met", "Met"), ("closed", "Closed")],
                default="open",
                editable=False,
                max_length=50,
                protected=True,
                verbose_name="state",
            ),
        ),
        migrations.AlterField(
            model_name="guaranteecall",
            name="waterfall",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="calls",
                to="defaults.waterfall",
            ),
        ),
        migrations.AddConstraint(
            model_name="default",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["cured", "undone", "reinstated", "left"]), _negated=True),
                fields=("member",),
                name="one_open_default",
            ),
        ),
        migrations.AddField(
            model_name="penaltycharge",
            name="arrear",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="charges",
                to="defaults.arrear",
            ),
        ),
        migrations.AddField(
            model_name="penaltycharge",
            name="call",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="charges",
                to="defaults.guaranteecall",
            ),
        ),
        migrations.AddField(
            model_name="penaltycharge",
            name="invoice",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="members.invoice"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="penaltycharge",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="2bf18fc4d6b723538dbabe1a8fa486c8a0cb628a",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_a0147",
                    table="defaults_penaltycharge",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="penaltycharge",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="fe526c9f3ee483a6afe0bcda98713f4fa77f54d4",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_5d387",
                    table="defaults_penaltycharge",
                    when="BEFORE",
                ),
            ),
        ),
    ]
