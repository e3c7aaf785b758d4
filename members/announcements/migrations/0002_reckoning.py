import django.db.models.deletion
import django_fsm.fields
from django.db import migrations, models

import core.clock


class Migration(migrations.Migration):
    dependencies = [
        ("announcements", "0001_initial"),
        ("members", "0003_reckoning"),
    ]

    operations = [
        migrations.CreateModel(
            name="ForceMajeureNotice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=100, verbose_name="key")),
                ("began_at", models.DateTimeField(verbose_name="began")),
                ("expected_end", models.DateTimeField(verbose_name="expected to end")),
                ("ended_at", models.DateTimeField(blank=True, null=True, verbose_name="ended")),
                ("end_recorded_at", models.DateTimeField(editable=False, null=True)),
                ("description", models.TextField(max_length=2000, verbose_name="description")),
                ("evidence", models.TextField(blank=True, max_length=2000, verbose_name="evidence")),
                ("given_at", models.DateTimeField(default=core.clock.now, verbose_name="handed in")),
                (
                    "state",
                    django_fsm.fields.FSMField(
                        choices=[
                            ("given", "Awaiting the exchange's decision"),
                            ("accepted", "Accepted"),
                            ("refused", "Refused"),
                        ],
                        default="given",
                        editable=False,
                        max_length=50,
                        protected=True,
                        verbose_name="state",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                        verbose_name="member",
                    ),
                ),
            ],
            options={
                "verbose_name": "notice of force majeure",
                "verbose_name_plural": "members' notices of force majeure",
                "ordering": ["-pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("member", "key"), name="force_majeure_key_per_member")
                ],
            },
            bases=(
                django_fsm.fields.FSMModelMixin,
                django_fsm.fields.ConcurrentTransitionMixin,
                models.Model,
            ),
        ),
    ]
