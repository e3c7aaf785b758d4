"""Stored payment files get the contents that they would have been downloaded with, and then never change."""

import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations

PAYER = {
    "name": "bank.beneficiary",
    "bin": "bank.bin",
    "kbe": "bank.kbe",
    "iban": "bank.iban",
    "bank_name": "bank.name",
    "bik": "bank.bik",
}
PURPOSES = {
    "margin": "Возврат маржи, распоряжение %(number)s",
    "guarantee": "Возврат гарантийного взноса, распоряжение %(number)s",
}


def item_of(payout):
    order, account = payout.order, payout.account
    reference = f"TR-{order.pk:06d}-{payout.line}"
    payee = {"name": order.member.name, "bin": order.member.bin}
    if account:
        payee |= {name: getattr(account, name) for name in ("bin", "kbe", "iban", "bank_name", "bik")}
    return {
        "reference": reference,
        "member": order.member.code,
        "payee": payee,
        "market": "" if account else order.destination.upper(),
        "amount": f"{payout.amount:.2f}",
        "purpose": PURPOSES[order.source] % {"number": reference},
    }


def fix_contents(apps, schema_editor):
    settings = apps.get_model("core", "SettingValue").objects.order_by("-valid_from", "-pk")
    for file in apps.get_model("transfers", "PaymentFile").objects.all():
        in_force = settings.filter(valid_from__lte=file.day).values_list("value", flat=True)
        payer = {name: in_force.filter(key=key).first() or "" for name, key in PAYER.items()}
        payer |= {name: "".join(payer[name].split()).upper() for name in ("iban", "bik")}
        payouts = file.payouts.select_related("order__member", "account").order_by("order_id", "line")
        file.contents = {"payer": payer, "purpose_code": "", "items": [item_of(each) for each in payouts]}
        # Downloads were not recorded, so somebody may have a copy.
        file.downloaded_at = file.made_at
        file.save(update_fields=["contents", "downloaded_at"])


class Migration(migrations.Migration):
    dependencies = [("transfers", "0002_safer_money"), ("clearing", "0005_keep_exchange_details")]

    operations = [
        migrations.RunPython(fix_contents, migrations.RunPython.noop),
        pgtrigger.migrations.AddTrigger(
            model_name="paymentfile",
            trigger=pgtrigger.compiler.Trigger(
                name="never_changes",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."contents" IS DISTINCT FROM (NEW."contents") OR OLD."day" IS DISTINCT FROM (NEW."day") OR OLD."made_at" IS DISTINCT FROM (NEW."made_at"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="a1eec8d8fc120c0dd8d41f3b9455e827af157f42",
                    operation="UPDATE",
                    pgid="pgtrigger_never_changes_4010e",
                    table="transfers_paymentfile",
                    when="BEFORE",
                ),
            ),
        ),
    ]
