"""PDF signatures (PAdES), by pyHanko. It is slow to import, so only sealing and checking do that."""

import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from hashlib import sha256
from io import BytesIO

from members.seals.credentials import Credentials

# pyHanko imports DSA, which no key of ours is.
warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")

_FIELD = "Seal"
_BYTE_RANGE = re.compile(rb"/ByteRange ?\[ ?0 (\d{1,10}) (\d{1,10}) (\d{1,10}) ?\]")
_HEX_STRING = re.compile(rb"<([0-9A-F]{2,200000})>")
# Room for the signature itself and its attributes, beside the certificates.
_ROOM = 4096


@dataclass(frozen=True)
class _Signed:
    digest: bytes
    signature: bytes


def sign(content: bytes, credentials: Credentials, reference: str) -> bytes:
    """Adds to the end of the file. `reference` is signed with the rest, as the signature's reason."""
    from asn1crypto import keys, x509
    from cryptography.hazmat.primitives.serialization import Encoding
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    chain = [x509.Certificate.load(each.public_bytes(Encoding.DER)) for each in credentials.chain]
    key = keys.PrivateKeyInfo.load(credentials.secret(Encoding.DER))
    details = signers.PdfSignatureMetadata(
        _FIELD, md_algorithm="sha256", reason=reference, subfilter=fields.SigSeedSubFilter.PADES
    )
    signer = signers.PdfSigner(
        details, signers.SimpleSigner(chain[0], key, SimpleCertificateStore.from_certs(chain))
    )
    room = 2 * (_ROOM + sum(len(each.dump()) for each in chain))
    writer = IncrementalPdfFileWriter(BytesIO(content))
    # pyHanko starts an event loop, which it can't do in a thread that has one, such as a notebook's.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(signer.sign_pdf, writer, bytes_reserved=room).result().getvalue()


def mentions(content: bytes, certificates: str) -> bool:
    """Whether a signature in the file carries the first of these PEM certificates. It proves nothing."""
    return _own_certificate(certificates).hex().upper().encode() in content


def without_signature(content: bytes) -> bytes:
    """The file as it was before `sign`, which added one revision to it."""
    return content[: content.rindex(b"%%EOF", 0, content.rindex(b"/ByteRange")) + len(b"%%EOF")]


def is_intact(content: bytes, certificates: str) -> bool:
    """Whether that certificate's key signed the whole file.

    Anyone may send a file here, so it is not parsed as a PDF: only its last signature is read.
    """
    from asn1crypto import cms, x509
    from pyhanko.sign.validation.generic_cms import validate_sig_integrity

    if (signed := _last_signature(content)) is None:
        return False
    certificate = x509.Certificate.load(_own_certificate(certificates))
    try:
        envelope = cms.ContentInfo.load(signed.signature)
        if signed.signature[len(envelope.dump()) :].strip(b"\0"):
            return False
        [signer] = envelope["content"]["signer_infos"]
        return all(validate_sig_integrity(signer, certificate, "data", signed.digest))
    except Exception:
        # Damaged ASN.1 fails in too many ways to list, and each of them means the same.
        return False


def reference_in(content: bytes) -> str:
    """Only for a file that `is_intact`."""
    from pyhanko.pdf_utils.reader import PdfFileReader

    signatures = PdfFileReader(BytesIO(content), strict=False).embedded_signatures
    return next(
        (str(each.sig_object.get("/Reason", "")) for each in signatures if each.field_name == _FIELD), ""
    )


def _last_signature(content: bytes) -> _Signed | None:
    """None unless it covers every byte but its own."""
    if not (found := _BYTE_RANGE.match(content, max(content.rfind(b"/ByteRange"), 0))):
        return None
    gap_start, gap_end, rest = map(int, found.groups())
    gap = _HEX_STRING.fullmatch(content, gap_start, gap_end)
    if gap is None or len(gap[1]) % 2 or gap_end + rest != len(content):
        return None
    return _Signed(sha256(content[:gap_start] + content[gap_end:]).digest(), bytes.fromhex(gap[1].decode()))


def _own_certificate(certificates: str) -> bytes:
    from asn1crypto import pem

    return pem.unarmor(certificates.encode())[2]
