"""A private key with its certificates: made here, or read from the exchange's PKCS #12 file."""

import time
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from secrets import token_hex

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, pkcs12
from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal

LARGEST_KEY_FILE = 100_000
_SHORTEST_PASSWORD = 12
_FEWEST_RSA_BITS = 2048
_CURVES = (ec.SECP256R1, ec.SECP384R1, ec.SECP521R1)
_LIFE = timedelta(days=3653)


def real_time() -> datetime:
    """PDF readers judge a certificate by their own clocks, so the demo's time is of no use here."""
    return datetime.fromtimestamp(time.time(), UTC)


@dataclass(frozen=True)
class Credentials:
    """`chain` begins with the key's own certificate."""

    key: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey
    chain: list[x509.Certificate]

    @classmethod
    def from_pem(cls, secret: bytes, certificates: str) -> "Credentials":
        # An RSA key was checked when it was supplied, and checking takes longer than sealing.
        key = serialization.load_pem_private_key(secret, None, unsafe_skip_rsa_key_validation=True)
        assert isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey)
        return cls(key, x509.load_pem_x509_certificates(certificates.encode()))

    @property
    def fingerprint(self) -> str:
        return self.chain[0].fingerprint(hashes.SHA256()).hex()

    def secret(self, encoding: Encoding = Encoding.PEM) -> bytes:
        return self.key.private_bytes(encoding, PrivateFormat.PKCS8, serialization.NoEncryption())

    def certificates(self) -> str:
        return "".join(each.public_bytes(Encoding.PEM).decode() for each in self.chain)

    def as_pkcs12(self, password: str) -> bytes:
        if len(password) < _SHORTEST_PASSWORD:
            message = _("The key file's password needs at least %(least)s characters.")
            raise Refusal("weak_key_password", message, least=_SHORTEST_PASSWORD)
        encryption = serialization.BestAvailableEncryption(password.encode())
        return pkcs12.serialize_key_and_certificates(
            None, self.key, self.chain[0], self.chain[1:], encryption
        )


def make(owner: str) -> Credentials:
    """A P-256 key, with a certificate that it signs itself."""
    key, now = ec.generate_private_key(ec.SECP256R1()), real_time()
    # A reader's store tells certificates apart by name.
    common_name = f"{owner} {now:%Y-%m-%d} {token_hex(2)}"
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, common_name)])
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=True,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + _LIFE)
        # Poppler can be told to trust only an authority.
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    return Credentials(key, [certificate])


def from_pkcs12(content: bytes, password: str) -> Credentials:
    """Refuses whatever would make a seal that PDF readers reject."""
    unreadable = Refusal(
        "bad_key_file", _("This is not a PKCS #12 file (.p12 or .pfx), or the password is wrong.")
    )
    unsuitable = Refusal(
        "unsuitable_key",
        _("The key must be RSA of 2048 bits or more, or ECDSA on P-256, P-384 or P-521. GOST is not taken."),
    )
    if len(content) > LARGEST_KEY_FILE:
        raise unreadable
    try:
        key, certificate, issuers = pkcs12.load_key_and_certificates(content, password.encode() or None)
    except UnsupportedAlgorithm:
        raise unsuitable from None
    except ValueError:
        raise unreadable from None
    if key is None or certificate is None or certificate.public_key() != key.public_key():
        raise Refusal(
            "incomplete_key_file", _("The file must hold a private key and that key's certificate.")
        )
    if not (
        (isinstance(key, rsa.RSAPrivateKey) and key.key_size >= _FEWEST_RSA_BITS)
        or (isinstance(key, ec.EllipticCurvePrivateKey) and isinstance(key.curve, _CURVES))
    ):
        raise unsuitable
    _check_certificate(certificate)
    return Credentials(key, [certificate, *issuers])


def _check_certificate(certificate: x509.Certificate) -> None:
    first, last = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if not first <= real_time() <= last:
        message = _("The key's certificate is valid only from %(first)s to %(last)s.")
        raise Refusal("key_out_of_date", message, first=first, last=last)
    for usage in (extension.value for extension in certificate.extensions):
        if isinstance(usage, x509.KeyUsage) and not (usage.digital_signature or usage.content_commitment):
            raise Refusal("key_not_for_signing", _("The key's certificate does not allow it to sign."))
