from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class TransfersConfig(AppConfig):
    name = "clearing.transfers"
    verbose_name = _("Transfers")
