import asyncio
from datetime import date
from random import Random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from clearing.documents import seals
from clearing.documents.contents import Contents
from clearing.documents.printed import certificate_pdf
from clearing.models import CertificateFile
from core.files import pdf
from core.states import advance
from members.seals import checking, credentials, sealing, signatures
from members.seals.kinds import Reference
from repo.models import Deal
from tests.pages.conftest import signed_in, words
from tests.seals.support import CERTIFICATE, pdfsig, poppler, verdict, with_a_figure_changed
from tests.support.factories import make_user


def test_pdfsig_and_the_portal_accept_a_sealed_file_and_reject_a_changed_figure(cleared, tmp_path):
    content = cleared.member.get(CERTIFICATE).content
    assert "Signature is Valid" in pdfsig(content, tmp_path)
    assert "Total document signed" in pdfsig(content, tmp_path)
    assert verdict(content) == "genuine"

    forged = with_a_figure_changed(content)
    assert "200,000.00" not in poppler("pdftotext", content, tmp_path, output=["-"])
    assert "200,000.00" in poppler("pdftotext", forged, tmp_path, output=["-"])
    assert "Digest Mismatch" in pdfsig(forged, tmp_path)
    assert verdict(forged) == "changed"


def test_the_certificate_of_a_reopened_day_is_called_replaced(cleared, client):
    content = cleared.member.get(CERTIFICATE).content
    advance(cleared.alfa.certificates.get().session, "replace", None)
    assert verdict(content) == "replaced"
    assert "it has been replaced" in words(
        client.post("/seals/", {"file": SimpleUploadedFile("a.pdf", content)})
    )


def test_no_other_file_passes(cleared):
    content, certificate = cleared.member.get(CERTIFICATE).content, cleared.alfa.certificates.get()
    plain = certificate_pdf(Contents(certificate))
    stranger, reference = credentials.make("Clearing house seal"), str(seals.reference(certificate))
    assert verdict(plain) == verdict(b"PK\x03\x04") == "not_ours"
    assert verdict(signatures.sign(plain, stranger, reference)) == "not_ours"
    # Our certificate, shown beside a signature by another key.
    stranger.chain.append(sealing.keys.unlock(sealing.keys.in_use()).chain[0])
    assert verdict(signatures.sign(plain, stranger, reference)) == "changed"
    assert verdict(content + b"\n1 0 obj\n<<>>\nendobj\n") == verdict(content[:-1]) == "changed"
    assert verdict(content.replace(b"0" * 200 + b">", b"0" * 199 + b"1>")) == "changed"
    for at in Random(1).sample(range(len(plain)), 20):
        assert checking.check(content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]) == "changed"


def test_a_program_with_an_event_loop_can_seal():
    async def seal():
        return signatures.sign(pdf.render("In a notebook", []), key, "a b c")

    key = credentials.make("A")
    assert signatures.is_intact(asyncio.run(seal()), key.certificates())


def test_a_seal_that_the_records_lack_is_not_called_a_forgery(cleared):
    content, number = pdf.render("Lost with a disk", []), cleared.alfa.certificates.get().number
    for named in (
        ("futures", number, "1"),
        ("futures", "X", "1"),
        ("repo", "RP-000009", "1"),
        ("a", "b", "c"),
    ):
        assert verdict(sealing.sealed(content, Reference(*named))) == "unrecorded"


def test_the_public_page_tells_the_verdict_and_nothing_else(cleared, client, monkeypatch):
    content = cleared.member.get(CERTIFICATE).content
    page = words(client.post("/seals/", {"file": SimpleUploadedFile("mine.pdf", content)}))
    assert "This certificate is ours. It is unchanged" in page
    assert [word for word in ("ALFA", "700,000", "mine.pdf") if word in page] == []
    assert "/seals/" in words(client.get(reverse("public")))
    assert "file is empty" in words(client.post("/seals/", {"file": SimpleUploadedFile("a.pdf", b"")}))
    monkeypatch.setattr(checking, "LARGEST_MB", 0)
    assert "larger than" in words(client.post("/seals/", {"file": SimpleUploadedFile("a.pdf", content)}))


def test_a_pdf_kept_from_before_seals_is_sealed_as_it_stands(cleared):
    certificate = cleared.alfa.certificates.get()
    kept = certificate_pdf(Contents(certificate))
    CertificateFile.objects.create(certificate=certificate, format="pdf", language="en", content=kept)
    content = cleared.member.get(CERTIFICATE).content
    assert content.startswith(kept)
    assert verdict(content) == "genuine"
    assert cleared.member.get(f"/api/v1{CERTIFICATE}").content == content


def repo_copy(market, deal):
    return signed_in(market.user("ALFA")).get(reverse("repo:certificate_pdf", args=[deal.pk])).content


def test_a_repo_certificate_stands_while_its_deal_goes_as_agreed(market, tmp_path):
    deal = market.direct()
    concluded = repo_copy(market, deal)
    assert "Signature is Valid" in pdfsig(concluded, tmp_path)
    deal = market.settle(deal)
    exchanges = signed_in(make_user()).get(reverse("admin:repo_certificate", args=[deal.pk])).content
    advance(deal, "close")
    assert verdict(concluded) == verdict(exchanges) == verdict(repo_copy(market, deal)) == "genuine"


@pytest.mark.parametrize(
    "change",
    [
        lambda deal: Deal.objects.filter(pk=deal.pk).update(closing_date=date(2025, 4, 22)),
        lambda deal: advance(deal, "annul"),
    ],
)
def test_other_terms_or_a_broken_deal_replace_a_repo_certificate(market, change):
    deal = market.opened()
    before = repo_copy(market, deal)
    change(deal)
    assert (verdict(before), verdict(repo_copy(market, deal))) == ("replaced", "genuine")
