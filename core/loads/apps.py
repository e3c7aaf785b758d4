from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class LoadsConfig(AppConfig):
    name = "core.loads"
    verbose_name = _("File loads")
