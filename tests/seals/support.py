import re
import shutil
import subprocess
import zlib
from datetime import timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from members.seals.credentials import Credentials, real_time
from tests.support.processes import skip_outside_ci

CERTIFICATE = "/certificates/2025-04-07.pdf"
PASSWORD = "only for the tests"


def verdict(content):
    reply = Client().post("/api/v1/public/seals/check/", {"file": SimpleUploadedFile("a.pdf", content)})
    assert reply.status_code == 200, reply.content
    assert set(reply.json()) == {"verdict", "detail"}
    return reply.json()["verdict"]


def poppler(program, content, folder, *options, output=()):
    if not shutil.which(program):
        skip_outside_ci("Needs Poppler")
    (file := folder / "judged.pdf").write_bytes(content)
    return subprocess.run([program, *options, file, *output], capture_output=True, text=True).stdout


def pdfsig(content, folder):
    """Its words, as its exit status says nothing. It is kept from asking any authority."""
    return poppler("pdfsig", content, folder, "-nocert")


def with_a_figure_changed(content):
    """Every 7 on the first page becomes a 2, in a file of the same length that still opens."""
    seven, two = (glyph_of(content, digit) for digit in "72")
    page = next(each for each in streams(content) if b"TJ" in zlib.decompress(each))
    drawn = zlib.decompress(page).replace(seven, two)
    forged = zlib.compress(drawn, 9)
    assert len(forged) <= len(page)
    return content.replace(page, forged.ljust(len(page)))


def streams(content):
    return re.findall(rb"stream\n(x.*?)\nendstream", content, re.S)


def glyph_of(content, digit):
    """As a string in the regular font writes it. That font has the most letters."""
    maps = [each for each in map(zlib.decompress, streams(content)) if b"beginbfchar" in each]
    code = int(re.search(rb"<(\w{4})> <003%s>" % digit.encode(), max(maps, key=len))[1], 16)
    return b"\\000" + (bytes([code]) if code >= 32 else b"\\%03o" % code)


def exchanges_key(key=None, days=365, signs=True):
    key = key or rsa.generate_private_key(65537, 2048)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Үлгі биржасы")])
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(real_time() - timedelta(days=400))
        .not_valid_after(real_time() + timedelta(days=days))
        .add_extension(x509.KeyUsage(signs, False, True, *[False] * 6), critical=True)
        .sign(key, hashes.SHA256())
    )
    return Credentials(key, [certificate])
