from decimal import Decimal

import django.db.models.deletion
import django_fsm.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("repo", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="claim",
            name="cause",
            field=models.CharField(blank=True, editable=False, max_length=40),
        ),
        migrations.AddField(
            model_name="claim",
            name="runs_from",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="claim",
            name="told_due_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="claim",
            name="working_days",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="compensation",
            name="action",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="repo.corporateaction",
            ),
        ),
        migrations.AddField(
            model_name="deal",
            name="early_demand",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="repo.demand",
            ),
        ),
        migrations.AddField(
            model_name="deal",
            name="former_terms",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="demand",
            name="demanded",
            field=models.DecimalField(
                decimal_places=2, default=Decimal("0.00"), max_digits=22, verbose_name="first demanded"
            ),
        ),
        migrations.AddField(
            model_name="demand",
            name="ended_on",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="demand",
            name="held_up_by_payee",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="demand",
            name="last_compensation_id",
            field=models.BigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="instruction",
            name="terms",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AlterField(
            model_name="claim",
            name="kind",
            field=models.CharField(
                choices=[
                    ("opening_penalty", "Penalty for a failed opening"),
                    ("closing_penalty", "Penalty for a broken closing"),
                    ("damages", "Damages above the penalty"),
                    ("income", "Income on the securities"),
                    ("return", "Compensation and interest to return"),
                    ("late_penalty", "Penalty for returning compensation late"),
                    ("adjustment", "Difference between the net sum and what was settled"),
                    ("refund", "Refund of what was paid too much"),
                ],
                max_length=20,
                verbose_name="kind",
            ),
        ),
        migrations.AlterField(
            model_name="claim",
            name="state",
            field=django_fsm.fields.FSMField(
                choices=[("unpaid", "Unpaid"), ("paid", "Paid"), ("withdrawn", "Withdrawn")],
                default="unpaid",
                editable=False,
                max_length=50,
                protected=True,
                verbose_name="state",
            ),
        ),
        migrations.CreateModel(
            name="ActionReach",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="amount")),
                ("is_compensation", models.BooleanField(default=False)),
                (
                    "action",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="repo.corporateaction",
                    ),
                ),
                (
                    "deal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reaches", to="repo.deal"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("deal", "action"), name="action_reaches_a_deal_once")
                ],
            },
        ),
    ]
