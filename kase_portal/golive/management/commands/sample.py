import shutil
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from kase_portal.golive import SAMPLE
from kase_portal.golive.opening import template


class Command(BaseCommand):
    help = "Writes an invented market as an old system would export it, and a workbook to fill in."
    needs_database = False
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, help="The folder to create.")

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise CommandError(f"{folder} exists already. Choose another name.")
        shutil.copytree(SAMPLE, folder, dirs_exist_ok=True)
        (folder / template.FILE_NAME).write_bytes(template.template())
        self.stdout.write(f"Wrote {folder}. Try: kase-portal parallel-run {folder}")
