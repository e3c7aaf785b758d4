from typing import Any

from django.contrib.auth.management.commands import createsuperuser
from django.utils.translation import gettext_lazy as _

from members.access import rescue
from members.models import User


class Command(createsuperuser.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        before = list(User.objects.filter(is_superuser=True).values_list("pk", flat=True))
        super().handle(*args, **options)
        for user in User.objects.filter(is_superuser=True).exclude(pk__in=before):
            rescue.disclose("create_superuser", user, _("Made a superuser"))
