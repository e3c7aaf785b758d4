from typing import Any

from django.core.management.commands import makemigrations
from django.test import override_settings


class NoDatabase:
    def allow_migrate(self, *args: Any, **hints: Any) -> bool:
        return False


class Command(makemigrations.Command):
    def handle(self, *args: Any, **options: Any) -> Any:
        # Django would connect only to compare the history, which `migrate` does anyway.
        with override_settings(DATABASE_ROUTERS=[NoDatabase()]):
            return super().handle(*args, **options)
