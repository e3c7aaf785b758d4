import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("members", "0003_reckoning")]

    operations = [
        migrations.AddField(
            model_name="user",
            name="unmailed_topics",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=20), db_default=[], default=list, editable=False
            ),
        ),
    ]
