from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class DrillsConfig(AppConfig):
    name = "kase_portal.drills"
    verbose_name = _("Drills")
