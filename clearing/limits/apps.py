from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from clearing.limits import database


class LimitsConfig(AppConfig):
    name = "clearing.limits"
    verbose_name = _("Price limits")

    def ready(self) -> None:
        post_migrate.connect(database.install, sender=self)
