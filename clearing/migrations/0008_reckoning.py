import django.db.models.deletion
import django_fsm.fields
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("clearing", "0007_opening_positions"),
        ("members", "0003_reckoning"),
    ]

    operations = [
        migrations.AddField(
            model_name="margincall",
            name="reopened_at",
            field=models.DateTimeField(null=True, verbose_name="opened again"),
        ),
        migrations.AddField(
            model_name="margincall",
            name="told_due_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="margincall",
            name="working_days",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AlterField(
            model_name="margincall",
            name="state",
            field=django_fsm.fields.FSMField(
                choices=[("open", "Open"), ("met", "Met"), ("closed", "Closed"), ("withdrawn", "Withdrawn")],
                default="open",
                editable=False,
                max_length=50,
                protected=True,
                verbose_name="state",
            ),
        ),
        migrations.CreateModel(
            name="PaymentReturn",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=200, unique=True, verbose_name="key")),
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payment_return",
                        to="members.entry",
                    ),
                ),
                (
                    "invoice",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.invoice",
                    ),
                ),
                (
                    "moved_to",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="moved_from",
                        to="clearing.payment",
                    ),
                ),
                (
                    "payment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="returned",
                        to="clearing.payment",
                        verbose_name="payment",
                    ),
                ),
            ],
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="paymentreturn",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="8679dd51bb45ac158431373234ca4161b3d0a22a",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_32f27",
                    table="clearing_paymentreturn",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="paymentreturn",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="7809e67dfb06b48590a5cd768d0da32d09b46b81",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_0f4a1",
                    table="clearing_paymentreturn",
                    when="BEFORE",
                ),
            ),
        ),
    ]
