from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0002_set_up_stage"),
    ]

    operations = [
        migrations.CreateModel(
            name="SeenDefault",
            fields=[
                ("key", models.CharField(max_length=80, primary_key=True, serialize=False)),
                ("value", models.CharField(max_length=300)),
            ],
        ),
        migrations.CreateModel(
            name="WorkedDay",
            fields=[
                ("day", models.DateField(primary_key=True, serialize=False)),
            ],
        ),
        migrations.AddField(
            model_name="forcemajeure",
            name="end_recorded_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
    ]
