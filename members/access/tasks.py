from celery import shared_task

from members.access import password_links


@shared_task
def send_password_resets(email: str) -> None:
    """In the background, so that the page's speed does not tell whether the address is known."""
    password_links.send_resets(email)
