from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class StatementsConfig(AppConfig):
    name = "clearing.statements"
    verbose_name = _("Bank statements")
