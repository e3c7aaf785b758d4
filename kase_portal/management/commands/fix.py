from argparse import ArgumentParser
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from django.core.management import BaseCommand

from kase_portal.runtime.folder import DataFolder
from kase_portal.runtime.system import CannotStart

if TYPE_CHECKING:
    from clearing.fix.gateway import Gateway


class Command(BaseCommand):
    help = "Takes trades from a FIX 4.4 trade capture service, until it is stopped."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="SETTINGS", help="A QuickFIX settings file.")
        parser.add_argument(
            "--check", action="store_true", help="Check the settings, and connect to nothing."
        )

    def check_arguments(self, file: Path, **options: Any) -> None:
        _gateway(file)

    def handle(self, *args: Any, file: Path, check: bool, **options: Any) -> None:
        gateway = _gateway(file)
        if check:
            gateway.check()
            for name in gateway.session_names:
                self.stdout.write(f"{name}: the settings are in order.")
        else:
            gateway.run()


def _gateway(file: Path) -> "Gateway":
    if find_spec("quickfix") is None:
        raise CannotStart("FIX needs QuickFIX. Install kase-portal with its extra: pip install '.[fix]'")
    from clearing.fix import configuration
    from clearing.fix.gateway import Gateway

    return Gateway(configuration.read(file, DataFolder.selected().path / "fix"))
