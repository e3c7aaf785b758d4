from typing import Any

from django.contrib.auth.management.commands import changepassword
from django.utils.translation import gettext_lazy as _

from members.access import rescue
from members.models import User


class Command(changepassword.Command):
    def handle(self, *args: Any, **options: Any) -> Any:
        before = dict(User.objects.values_list("pk", "password"))
        done = super().handle(*args, **options)
        for user in User.objects.filter(pk__in=before):
            if user.password != before[user.pk]:
                rescue.disclose("change_password", user, _("Password changed"))
        return done
