import pytest
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.core.management.sql import emit_post_migrate_signal
from django.urls import reverse

from core import stage
from core.models import Alert
from core.refusals import Refusal
from members.approvals import services
from members.approvals.models import Approval
from members.seals import approvals, credentials, keys
from members.seals.models import SealKey
from tests.pages.conftest import signed_in, words
from tests.seals.support import CERTIFICATE, PASSWORD, exchanges_key, pdfsig, verdict
from tests.support.factories import make_user

CHANGE = "admin:seals_sealkey_change_key"


def test_the_first_key_is_made_at_set_up_and_only_its_certificate_is_told(db, client):
    # Another test may have emptied the database since it was migrated.
    emit_post_migrate_signal(0, False, "default", apps=apps, plan=[])
    key = SealKey.objects.get()
    published = client.get("/seals/current.pem").content
    assert x509.load_pem_x509_certificate(published).public_key() == keys.unlock(key).key.public_key()
    assert client.get(key.certificate_url).content == published
    assert "PRIVATE" not in key.encrypted_secret
    [listed] = client.get("/api/v1/public/seals/keys/").json()["results"]
    assert (listed["certificates"].encode(), listed["state"]) == (published, "in_use")
    assert client.get(keys.propose().certificate_url).status_code == 404


def test_two_people_change_to_the_exchanges_key_and_later_revoke_the_old_one(cleared, tmp_path):
    first, old = keys.in_use(), cleared.member.get(CERTIFICATE).content
    supplied = exchanges_key(days=20)
    for _twice in range(2):
        file = SimpleUploadedFile("key.p12", supplied.as_pkcs12(PASSWORD))
        form = {"reason": "Ours", "file": file, "password": PASSWORD, "_key": "k" * 32}
        assert cleared.staff.post(reverse(CHANGE), form).status_code == 302
    assert (keys.in_use(), SealKey.objects.count()) == (first, 2)
    services.approve(Approval.objects.get(), make_user())
    assert keys.in_use().fingerprint == supplied.fingerprint
    assert SealKey.objects.get(pk=first.pk).encrypted_secret == ""
    assert cleared.alfa.notices.filter(kind="seal_key").count() == 1
    assert "is running out" in words(cleared.staff.get("/admin/"))
    assert cleared.member.get(CERTIFICATE).content == old
    assert verdict(old) == "genuine"

    cleared.staff.post(reverse("admin:seals_sealkey_revoke", args=[first.pk]), {"reason": "Leaked"})
    assert verdict(old) == "genuine"
    services.approve(services.pending().get(), make_user())
    new = cleared.member.get(CERTIFICATE).content
    assert (verdict(old), verdict(new)) == ("revoked", "genuine")
    assert pdfsig(new, tmp_path).count("Signature #") == pdfsig(new, tmp_path).count("is Valid") == 1


def test_a_rejected_key_is_wiped_and_the_key_in_use_cannot_be_revoked(db):
    services.reject(approvals.prepare_change(make_user(), "New"), make_user(), "No")
    assert SealKey.objects.get(state="dropped").encrypted_secret == ""
    with pytest.raises(Refusal, match="in use"):
        approvals.prepare_revocation(keys.in_use(), make_user(), "Leaked")


@pytest.mark.parametrize(
    ("made", "password", "code"),
    [
        (lambda: credentials.make("A"), "wrong", "bad_key_file"),
        (lambda: exchanges_key(rsa.generate_private_key(65537, 1024)), PASSWORD, "unsuitable_key"),
        (
            lambda: exchanges_key(ec.generate_private_key(ec.SECP256R1()), days=-1),
            PASSWORD,
            "key_out_of_date",
        ),
        (
            lambda: exchanges_key(ec.generate_private_key(ec.SECP256R1()), signs=False),
            PASSWORD,
            "key_not_for_signing",
        ),
    ],
)
def test_a_key_that_readers_would_reject_is_refused(made, password, code):
    with pytest.raises(Refusal) as refusal:
        credentials.from_pkcs12(made().as_pkcs12(PASSWORD), password)
    assert refusal.value.code == code


def test_a_key_that_cannot_be_decrypted_is_brought_back_from_its_backup(cleared, tmp_path, monkeypatch):
    monkeypatch.setenv("KASE_SEAL_PASSWORD", PASSWORD)
    call_command("seal_key", export=(backup := tmp_path / "seal.p12"))
    assert backup.stat().st_mode & 0o777 == 0o600
    with pytest.raises(CommandError, match="exists"):
        call_command("seal_key", export=backup)
    SealKey.objects.update(encrypted_secret=keys.in_use().encrypted_secret[:-8] + "A" * 8)
    alert = Alert.objects.filter(key=keys.UNREADABLE_ALERT, cleared_at=None)
    assert verdict(cleared.member.get(CERTIFICATE).content) == "not_ours"
    assert alert.exists()
    call_command("seal_key", supply=backup)
    assert verdict(cleared.member.get(CERTIFICATE).content) == "genuine"
    assert not alert.exists()
    assert SealKey.objects.count() == 1


def test_the_key_follows_the_secret_key_when_that_is_changed(db, settings):
    keys.in_use()
    old, settings.SECRET_KEY = settings.SECRET_KEY, "another"
    assert "be decrypted" in words(signed_in(make_user()).get("/admin/"))
    settings.SECRET_KEY_FALLBACKS = [old]
    call_command("reencrypt_secrets")
    settings.SECRET_KEY_FALLBACKS = []
    assert keys.unlock(keys.in_use()).fingerprint == keys.in_use().fingerprint


def test_the_command_takes_another_key_only_at_set_up(db, tmp_path, monkeypatch):
    monkeypatch.setenv("KASE_SEAL_PASSWORD", PASSWORD)
    supplied = credentials.make("The exchange")
    (file := tmp_path / "seal.p12").write_bytes(supplied.as_pkcs12(PASSWORD))
    with pytest.raises(CommandError, match="two members of staff"):
        call_command("seal_key", supply=file)
    stage.begin_set_up()
    call_command("seal_key", supply=file)
    assert keys.in_use().fingerprint == supplied.fingerprint
