from argparse import ArgumentParser
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from kase_portal.runtime.folder import DataFolder
from kase_portal.runtime.system import CannotStart


class Command(BaseCommand):
    help = "Takes trades from a FIX 4.4 trade capture service, until it is stopped."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="SETTINGS", help="A QuickFIX settings file.")
        parser.add_argument(
            "--check", action="store_true", help="Check the settings, and connect to nothing."
        )

    def handle(self, *args: Any, file: Path, check: bool, **options: Any) -> None:
        if find_spec("quickfix") is None:
            raise CannotStart("FIX needs QuickFIX. Install kase-portal with its extra: pip install '.[fix]'")
        from clearing.fix import configuration
        from clearing.fix.gateway import Gateway

        read = configuration.read(file, DataFolder.selected().path / "fix")
        if check:
            Gateway(read).check()
            for session in read.sessions:
                self.stdout.write(f"{session.name}: the settings are in order.")
        else:
            Gateway(read).run()
