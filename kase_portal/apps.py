from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules

from kase_portal.running_order import RUNNING_ORDER

# An app takes part in the product by having modules of these names; see docs/architecture.md.
PLUG_IN_MODULES = ("rule_settings", "jobs", "loaders", "panels", "extensions", "verification")


class PortalConfig(AppConfig):
    name = "kase_portal"

    def ready(self) -> None:
        from core import timetable
        from kase_portal import celery  # noqa: F401  (makes it the app that shared tasks use)

        autodiscover_modules(*PLUG_IN_MODULES)
        timetable.run_in_order(*RUNNING_ORDER)
