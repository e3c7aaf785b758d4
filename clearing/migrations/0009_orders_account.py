import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("clearing", "0008_reckoning"),
    ]

    operations = [
        migrations.AddField(
            model_name="order",
            name="account",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.tradingaccount",
            ),
        ),
    ]
