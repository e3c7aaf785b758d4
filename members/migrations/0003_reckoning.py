from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("members", "0002_outbox_retries"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="account",
            name="no_overdraft",
        ),
        migrations.AddField(
            model_name="invoice",
            name="told_due_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="invoice",
            name="working_days",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AlterField(
            model_name="account",
            name="kind",
            field=models.CharField(
                choices=[
                    ("correspondent", "Correspondent account"),
                    ("margin", "Margin account"),
                    ("guarantee", "Guarantee account"),
                    ("reserve", "Reserve fund"),
                    ("suspense", "Suspense account"),
                    ("income", "Fees and penalties received"),
                    ("receivable", "Owed for payments taken back"),
                ],
                max_length=15,
                verbose_name="kind",
            ),
        ),
        migrations.AlterField(
            model_name="invoice",
            name="kind",
            field=models.CharField(
                choices=[
                    ("futures_fees", "Futures fees"),
                    ("repo_fees", "Repo fees"),
                    ("penalty", "Penalty"),
                    ("fine", "Fine"),
                    ("taken_back", "Payment taken back"),
                ],
                max_length=15,
                verbose_name="kind",
            ),
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("balance__gte", 0), ("kind__in", ["correspondent", "receivable"]), _connector="OR"
                ),
                name="no_overdraft",
            ),
        ),
    ]
