"""The first release's restorations count from when the defaulter's payment reached the bank."""

from django.db import migrations

# Each repayment to members was written together with one entry, whose key names the payment.
PAID_AT = """
    ALTER TABLE defaults_repayment DISABLE TRIGGER USER;
    UPDATE defaults_repayment SET paid_at = payment.received_at
    FROM (SELECT id, row_number() OVER (ORDER BY id) FROM defaults_repayment WHERE members > 0) AS made
    JOIN (
        SELECT key, row_number() OVER (ORDER BY id) FROM members_entry
        WHERE kind = 'fund_restored' AND right(key, 8) = ':members'
    ) AS entry USING (row_number)
    JOIN clearing_payment AS payment ON entry.key = 'repayment:' || payment.id || ':members'
    WHERE defaults_repayment.id = made.id AND paid_at IS NULL;
    ALTER TABLE defaults_repayment ENABLE TRIGGER USER
"""


class Migration(migrations.Migration):
    dependencies = [("defaults", "0004_reopened_days")]
    operations = [migrations.RunSQL(PAID_AT, migrations.RunSQL.noop)]
