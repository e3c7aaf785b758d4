import socket
import ssl
import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from ipaddress import ip_address

import pytest
from celery import Celery
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.core.exceptions import ImproperlyConfigured
from kombu.exceptions import OperationalError

from kase_portal.settings.environment import broker_tls_from


def write_certificate(file, address):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Test broker")
    years = [datetime(year, 1, 1, tzinfo=UTC) for year in (2020, 2090)]
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, *years)
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address(address))]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    file.write_bytes(certificate.public_bytes(pem) + private)


@contextmanager
def listening(certificate):
    """Yields the port, and a list of what the first client said over TLS."""
    context, heard = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
    context.load_cert_chain(certificate)

    def serve():
        with server, suppress(OSError), context.wrap_socket(server.accept()[0], server_side=True) as client:
            heard.append(client.recv(1000))

    server = socket.create_server(("127.0.0.1", 0))
    server.settimeout(10)
    port, thread = server.getsockname()[1], threading.Thread(target=serve)
    thread.start()
    yield port, heard
    thread.join()


@pytest.mark.parametrize(
    ("address", "trusted", "speaks"),
    [("127.0.0.1", True, True), ("127.0.0.1", False, False), ("192.0.2.1", True, False)],
)
def test_the_password_goes_only_to_a_broker_that_proves_who_it_is(tmp_path, address, trusted, speaks):
    write_certificate(file := tmp_path / "broker.pem", address)
    with listening(file) as (port, heard):
        url = f"rediss://:hush@127.0.0.1:{port}/0" + (f"?ssl_ca_certs={file}" if trusted else "")
        app = Celery(set_as_current=False)
        app.conf.broker_use_ssl = broker_tls_from(url)
        with app.connection_for_write(url) as broker, pytest.raises(OperationalError):
            broker.ensure_connection(max_retries=0)
    assert (b"hush" in b"".join(heard)) == speaks


@pytest.mark.parametrize("option", ["ssl_cert_reqs=none", "ssl_check_hostname=false"])
def test_verification_cannot_be_switched_off(option):
    with pytest.raises(ImproperlyConfigured, match="always verified"):
        broker_tls_from(f"rediss://127.0.0.1/0?{option}")
