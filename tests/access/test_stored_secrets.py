from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django_otp.plugins.otp_totp.models import TOTPDevice

from members.access import second_factor
from tests.access.helpers import code_of, enrol, give_code, give_password, is_in
from tests.support.factories import make_user


def test_a_secret_is_stored_encrypted_and_is_useless_in_anothers_row():
    user, other = make_user(), make_user()
    code, _recovery = enrol(user)
    assert second_factor.device_of(user).key not in TOTPDevice.objects.get().key
    TOTPDevice.objects.update(user=other)
    assert not second_factor.accepts(other, code)
    TOTPDevice.objects.update(user=user)
    assert second_factor.accepts(user, code)


@pytest.mark.parametrize("key", ["ab" * 20, "cd" * 40])
def test_the_migration_encrypts_what_was_stored(key):
    user = make_user()
    TOTPDevice.objects.create(user=user, key=key)
    for _twice in range(2):
        import_module("members.access.migrations.0003_encrypt_stored_secrets").encrypt(apps, None)
    assert key not in TOTPDevice.objects.get().key
    assert second_factor.accepts(user, code_of(key))


def test_without_the_key_only_a_recovery_code_signs_in(client, settings):
    user = make_user()
    code, recovery = enrol(user)
    old, settings.SECRET_KEY = settings.SECRET_KEY, "another machine's"
    give_password(client, user)
    assert "Use a recovery code" in give_code(client, code).text
    give_code(client, recovery[0])
    assert is_in(client)
    with pytest.raises(CommandError, match=user.username):
        call_command("reencrypt_secrets")

    settings.SECRET_KEY_FALLBACKS = [old]
    call_command("reencrypt_secrets")
    settings.SECRET_KEY_FALLBACKS = []
    assert second_factor.accepts(user, code)
