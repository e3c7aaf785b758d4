"""Password links for the users that an opening state brought in."""

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core.models import AuditEvent
from core.queueing import enqueue
from core.refusals import Refusal
from core.states import lock_name
from members.access import authority, password_links
from members.models import User
from members.tasks import send_emails


def uninvited() -> list[User]:
    """Those who have no password, and have never been given a link."""
    links = AuditEvent.objects.filter(subject_type=User._meta.label_lower, action__endswith="_password_link")
    given = set(links.values_list("subject_id", flat=True))
    waiting = User.objects.filter(is_active=True, password__startswith="!").exclude(email="")
    return [user for user in waiting if authority.is_invited(user) and str(user.pk) not in given]


@transaction.atomic
def send_all() -> None:
    require_mail()
    lock_name("people")
    for user in uninvited():
        password_links.queue(user)
    enqueue(send_emails)


def require_mail() -> None:
    if not settings.EMAIL_ENABLED:
        raise Refusal("no_mail", _("No mail server is set."))
