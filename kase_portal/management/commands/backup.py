from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.checks import Tags
from django.core.management import BaseCommand, CommandError

from kase_portal.cli import add_folder_arguments
from kase_portal.ops import backups
from kase_portal.runtime import installation
from kase_portal.runtime.folder import DataFolder


class Command(BaseCommand):
    help = "Writes all the data to one file. The portal may be running."
    # The checks of models ask the time, and the demo's clock is in a database that is not open yet.
    requires_system_checks = [Tags.compatibility]

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="The file to create.")
        add_folder_arguments(parser)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        folder = DataFolder.selected()
        if installation.uses_embedded_database() and not folder.postgres.exists():
            raise CommandError(f"There is no database in {folder.path}.")
        with installation.opened(folder):
            backups.back_up(file)
        self.stdout.write(f"Wrote {file} ({file.stat().st_size:,} bytes).")
