from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from kase_portal.cli import add_folder_arguments
from kase_portal.runtime import portal, roles
from kase_portal.runtime.folder import DataFolder


class Command(BaseCommand):
    help = "Runs the whole product: database, broker, worker, beat and web server."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        roles.add_address_arguments(parser)
        add_folder_arguments(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        try:
            portal.run(DataFolder.selected(), host, port, self._say)
        except KeyboardInterrupt:
            self._say("Stopped.")

    def _say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()
