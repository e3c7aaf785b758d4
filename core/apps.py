from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.utils.translation import gettext_lazy as _

from core import waiting


class CoreConfig(AppConfig):
    name = "core"
    verbose_name = _("Exchange")

    def ready(self) -> None:
        connection_created.connect(waiting.bound_new_connection)
