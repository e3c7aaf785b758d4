from django.apps import AppConfig
from django.apps.registry import Apps
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class SealsConfig(AppConfig):
    name = "members.seals"
    verbose_name = _("Seals")

    def ready(self) -> None:
        post_migrate.connect(_make_the_first_key, sender=self)


def _make_the_first_key(apps: Apps | None = None, **details: object) -> None:
    from members.seals import keys

    # Migrating to an earlier state can leave the table out.
    if apps and "sealkey" in apps.all_models.get("seals", ()):
        keys.in_use()
