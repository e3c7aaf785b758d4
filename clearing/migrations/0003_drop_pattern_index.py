from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("clearing", "0002_certificate_files")]

    # Django gives a text key a second index, for LIKE. Under the C collation the key's own index serves
    # for that, and the second one only slows every load.
    operations = [
        migrations.RunSQL(
            "DROP INDEX IF EXISTS clearing_trade_trade_id_5449f211_like", reverse_sql=migrations.RunSQL.noop
        )
    ]
