"""A new portal is being set up until its administrator goes live. Every other portal is live."""

from django.db.models import QuerySet

from core import clock
from core.models import SetUp
from core.snapshot import forget, remembered


def setting_up() -> QuerySet[SetUp]:
    return SetUp.objects.filter(went_live_at=None)


@remembered
def is_live() -> bool:
    return not setting_up().exists()


def acts_alone(user: object) -> bool:
    """Whether this person needs no second one: an administrator, before the portal goes live."""
    return bool(getattr(user, "is_superuser", False)) and not is_live()


def begin_set_up() -> None:
    """For a database that has just been made. It can't take a portal that went live back."""
    SetUp.objects.get_or_create(pk=1)
    forget()


def end_set_up() -> None:
    SetUp.objects.filter(went_live_at=None).update(went_live_at=clock.now())
    forget()
