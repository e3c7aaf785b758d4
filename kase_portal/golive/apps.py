from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class GoLiveConfig(AppConfig):
    name = "kase_portal.golive"
    verbose_name = _("Setting up")
