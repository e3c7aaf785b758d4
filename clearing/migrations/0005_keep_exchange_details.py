"""The exchange's details now start blank. An installation that has members keeps those that it showed."""

from datetime import date

from django.db import migrations

FORMER_DEFAULTS = {
    "bank.beneficiary": "Kazakhstan Stock Exchange JSC",
    "bank.name": "National Bank of Kazakhstan",
    "bank.iban": "KZ86125KZT1001300137",
    "bank.bik": "NBRKKZKX",
    "bank.bin": "931240000220",
    "bank.kbe": "15",
}


def keep_former_defaults(apps, schema_editor):
    if not apps.get_model("members", "Member").objects.exists():
        return
    values = apps.get_model("core", "SettingValue")
    # Dated before any value that staff gave, so those still hold from their own days.
    values.objects.bulk_create(
        values(key=key, valid_from=date(1900, 1, 1), value=value, source="The default of an earlier release")
        for key, value in FORMER_DEFAULTS.items()
    )


class Migration(migrations.Migration):
    dependencies = [
        ("clearing", "0004_account_in_trade_indexes"),
        ("core", "0001_initial"),
        ("members", "0001_initial"),
    ]

    operations = [migrations.RunPython(keep_former_defaults, migrations.RunPython.noop)]
