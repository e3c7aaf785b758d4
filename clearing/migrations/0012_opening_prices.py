from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("clearing", "0011_reopened_days")]

    operations = [
        migrations.AlterField(
            model_name="seriesresult",
            name="source",
            field=models.CharField(
                choices=[
                    ("final", "Final price"),
                    ("trades", "Average of trades"),
                    ("bid", "Best bid"),
                    ("offer", "Best offer"),
                    ("midpoint", "Midpoint of bid and offer"),
                    ("theoretical", "Theoretical price"),
                    ("previous", "Previous price"),
                    ("corrected", "Correction after execution"),
                    ("opening", "Opening state"),
                ],
                max_length=12,
                verbose_name="source",
            ),
        ),
    ]
