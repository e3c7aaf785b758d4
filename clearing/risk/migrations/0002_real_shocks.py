"""The largest moves that the tenge has made in recent years."""

from decimal import Decimal
from typing import Any

from django.db import migrations

SHOCKS = [
    ("20 August 2015", "35.5", "9.2"),
    ("24 August 2015", "-13.4", "-6.6"),
    ("10 to 12 February 2014", "18.6", "0"),
]


def add_shocks(apps: Any, schema_editor: Any) -> None:
    for name, currency, index in SHOCKS:
        apps.get_model("risk", "Shock").objects.get_or_create(
            name=name, defaults={"currency_pct": Decimal(currency), "index_pct": Decimal(index)}
        )


class Migration(migrations.Migration):
    dependencies = [("risk", "0001_initial")]
    operations = [migrations.RunPython(add_shocks, migrations.RunPython.noop)]
