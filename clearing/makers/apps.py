from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MakersConfig(AppConfig):
    name = "clearing.makers"
    verbose_name = _("Market makers")
