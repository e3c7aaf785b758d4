from django.db import migrations

from members.access import vault


def encrypt(apps, editor):
    devices = apps.get_model("otp_totp", "TOTPDevice").objects
    for device in devices.exclude(key__startswith=vault.PREFIX):
        devices.filter(pk=device.pk).update(key=vault.encrypt(bytes.fromhex(device.key), device.user_id))


class Migration(migrations.Migration):
    dependencies = [("access", "0002_authenticators_and_split_links")]
    operations = [migrations.RunPython(encrypt)]
