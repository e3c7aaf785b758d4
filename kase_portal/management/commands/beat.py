from typing import Any

from django.core.management import BaseCommand

from kase_portal.runtime import roles


class Command(BaseCommand):
    help = "Runs Celery beat alone, against an outside broker. A second one does no harm."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        roles.become(roles.beat())
