"""Certificates' files are made once, by a worker after the session or else when first asked for."""

from django.conf import settings
from django.http import Http404, HttpResponse
from django.utils import translation

from clearing.documents import seals
from clearing.documents.contents import Contents
from clearing.documents.printed import certificate_pdf, certificate_workbook
from clearing.documents.serializers import certificate_json
from clearing.models import Certificate, CertificateFile
from core.files import export
from members.seals.sealing import sealed

Format = CertificateFile.Format
CONTENT_TYPES = {Format.PDF: export.PDF, Format.XLSX: export.XLSX, Format.JSON: "application/json"}
_MAKERS = {Format.PDF: certificate_pdf, Format.XLSX: certificate_workbook, Format.JSON: certificate_json}


def certificate_file(certificate: Certificate, file_format: Format, language: str) -> bytes:
    which = {
        "certificate": certificate,
        "format": file_format,
        "language": language,
        "marked": certificate.replaced_at is not None,
    }
    kept = CertificateFile.objects.filter(**which).values_list("content", flat=True)
    if (content := kept.first()) is None:
        with translation.override(language):
            made = _MAKERS[file_format](Contents(certificate))
        if file_format == Format.PDF:
            made = sealed(made, seals.reference(certificate))
        # If two make it at once, both send the first one's, so that everyone has the same file.
        content = CertificateFile.objects.get_or_create(**which, defaults={"content": made})[0].content
    elif file_format == Format.PDF:
        # It may have been kept with no seal, or with one whose key has since been revoked.
        resealed = sealed(bytes(content), seals.reference(certificate))
        if resealed != bytes(content):
            kept.filter(content=content).update(content=resealed)
            content = kept.first() or resealed
    return bytes(content)


def prepare(certificate: Certificate) -> None:
    """The PDF and the workbook, in each language that the member's users have chosen."""
    chosen = certificate.member.users.filter(is_active=True).values_list("language", flat=True)
    for language in sorted({language or settings.LANGUAGE_CODE for language in chosen}):
        for file_format in (Format.PDF, Format.XLSX):
            certificate_file(certificate, file_format, language)


def download(certificate: Certificate, extension: str) -> HttpResponse:
    """In the request's language."""
    if extension not in Format.values:
        raise Http404
    file_format = Format(extension)
    content = certificate_file(
        certificate, file_format, (translation.get_language() or settings.LANGUAGE_CODE)[:2]
    )
    return export.download(
        content, f"certificate-{certificate.number}.{extension}", CONTENT_TYPES[file_format]
    )
