from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("admission", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="departure",
            name="told_due_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="departure",
            name="working_days",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
    ]
