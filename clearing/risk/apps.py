from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RiskConfig(AppConfig):
    name = "clearing.risk"
    verbose_name = _("Risk")
