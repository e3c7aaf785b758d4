import os
import sys
from argparse import ArgumentParser
from getpass import getpass
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import transaction

from core.refusals import Refusal
from members.seals import credentials, keys

_PASSWORD = "KASE_SEAL_PASSWORD"


class Command(BaseCommand):
    help = (
        "Shows the key that seals certificates, backs it up, or takes the exchange's own. "
        f"The file's password comes from {_PASSWORD}, or is asked for."
    )
    task = "Keep the data"

    def add_arguments(self, parser: ArgumentParser) -> None:
        action = parser.add_mutually_exclusive_group()
        action.add_argument("--export", type=Path, metavar="FILE", help="Write the key to a PKCS #12 file.")
        action.add_argument(
            "--supply",
            type=Path,
            metavar="FILE",
            help="Use the key in a PKCS #12 file: at set-up, or to restore the key in use.",
        )

    def handle(self, *args: Any, export: Path | None, supply: Path | None, **options: Any) -> None:
        try:
            with transaction.atomic():
                if export:
                    _export(export)
                if supply:
                    _supply(supply)
            key = keys.in_use()
            self.stdout.write(f"{key.subject}\nSHA-256 {key.fingerprint}\nExpires {key.expires_at:%Y-%m-%d}")
            keys.unlock(key)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
        except OSError as error:
            raise CommandError(f"Cannot use {error.filename}: {error.strerror}.") from error


def _export(file: Path) -> None:
    key = keys.in_use()
    content = keys.unlock(key).as_pkcs12(_password())
    keys.note_export(key)
    with open(os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as written:
        written.write(content)


def _supply(file: Path) -> None:
    with file.open("rb") as opened:
        supplied = credentials.from_pkcs12(opened.read(credentials.LARGEST_KEY_FILE + 1), _password())
    keys.supply_alone(supplied)


def _password() -> str:
    if _PASSWORD in os.environ:
        return os.environ[_PASSWORD]
    if not sys.stdin.isatty():
        raise CommandError(f"Set {_PASSWORD} to the key file's password.")
    return getpass("The key file's password: ")
