from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate
from django.utils.module_loading import autodiscover_modules

from kase_portal.running_order import RUNNING_ORDER

# An app takes part in the product by having modules of these names; see docs/architecture.md.
PLUG_IN_MODULES = ("rule_settings", "jobs", "loaders", "panels", "extensions", "reckoning", "verification")


class PortalConfig(AppConfig):
    name = "kase_portal"

    def ready(self) -> None:
        from core import timetable
        from kase_portal import celery  # noqa: F401  (makes it the app that shared tasks use)

        autodiscover_modules(*PLUG_IN_MODULES)
        timetable.run_in_order(*RUNNING_ORDER)

        from kase_portal.runtime.upgrade import after_migrate

        # This app has no models, so it is sent no such signal itself.
        post_migrate.connect(after_migrate, sender=apps.get_app_config("core"))
