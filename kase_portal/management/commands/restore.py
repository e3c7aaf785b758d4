from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.checks import Tags
from django.core.management import BaseCommand

from kase_portal.cli import add_folder_arguments
from kase_portal.ops import backups
from kase_portal.runtime import installation
from kase_portal.runtime.folder import DataFolder


class Command(BaseCommand):
    help = "Restores a backup into a new data folder, or into an empty outside database."
    # The checks of models ask the time, and the demo's clock is in a database that is not open yet.
    requires_system_checks = [Tags.compatibility]

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="A file that `backup` wrote.")
        add_folder_arguments(parser)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        program = backups.check_readable(file)
        folder = DataFolder.selected()
        with installation.opened(folder) as server:
            backups.restore(file, program)
            if unreadable := backups.unreadable_secrets():
                self.stderr.write(
                    f"Second-factor secrets that are encrypted under another key: {unreadable}. "
                    "Put the old installation's secret key in KASE_OLD_SECRET_KEYS and run "
                    "`kase-portal reencrypt_secrets`. Until then those users need their recovery codes."
                )
            if server and folder.demo:
                folder.demo_built.touch()
        self.stdout.write(f"Restored {file}. Run `kase-portal verify` before you start.")
