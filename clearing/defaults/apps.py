from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class DefaultsConfig(AppConfig):
    name = "clearing.defaults"
    verbose_name = _("Defaults")
