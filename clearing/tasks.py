from celery import shared_task

from clearing.documents import files
from clearing.models import Certificate


@shared_task
def prepare_session_files(session_id: int) -> None:
    """One task for each certificate, so that every worker on every machine takes a share."""
    for certificate_id in Certificate.objects.filter(session=session_id).values_list("pk", flat=True):
        prepare_certificate_files.delay(certificate_id)


@shared_task
def prepare_certificate_files(certificate_id: int) -> None:
    for certificate in Certificate.objects.filter(pk=certificate_id):
        files.prepare(certificate)
