"""Says whether a file is a certificate of ours. Nothing of the file is kept or told."""

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from members.seals import keys, signatures
from members.seals.kinds import STANDING, Reference, Verdict
from members.seals.models import SealKey

LARGEST_MB = 20


def check(content: bytes) -> Verdict:
    named = [key for key in keys.published() if signatures.mentions(content, key.certificates)]
    if not named:
        return Verdict.NOT_OURS
    signer = next((key for key in named if signatures.is_intact(content, key.certificates)), None)
    if signer is None:
        return Verdict.CHANGED
    if signer.state not in SealKey.TRUSTED:
        return Verdict.REVOKED
    reference = Reference.parse(signatures.reference_in(content))
    if reference is None or reference.kind not in STANDING:
        return Verdict.UNRECORDED
    return STANDING[reference.kind](reference)


def check_upload(file: UploadedFile) -> Verdict:
    if (file.size or 0) > LARGEST_MB * 2**20:
        message = _("No certificate of ours is larger than %(most)s MB.")
        raise Refusal("too_large", message, most=LARGEST_MB)
    return check(file.read())
