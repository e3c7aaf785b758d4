from celery import shared_task

from members import mail


@shared_task
def send_emails() -> None:
    mail.send_pending()
