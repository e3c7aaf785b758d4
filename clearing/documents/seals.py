"""What a certificate's seal calls it, and whether the certificate so named still stands."""

from clearing.models import Certificate
from members.seals.kinds import Reference, Verdict, digest_of

KIND = "futures"


def reference(certificate: Certificate) -> Reference:
    # After a backup is restored, a day may be cleared anew under the same numbers.
    edition = digest_of(certificate.issued_at.timestamp(), f"{certificate.margin:.2f}")
    return Reference(KIND, certificate.number, edition)


def standing(named: Reference) -> Verdict:
    issued = Certificate._base_manager.defer("workings", "entries")
    certificate = next(
        (each for each in issued.filter(number=named.number) if reference(each) == named), None
    )
    if certificate is None:
        return Verdict.UNRECORDED
    stands = Certificate.objects.filter(pk=certificate.pk).exists()
    return Verdict.GENUINE if stands else Verdict.REPLACED
