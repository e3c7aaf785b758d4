import csv
import io
import sys
from argparse import ArgumentParser
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError

from core import texts, waiting
from core.files import bundles, limits
from core.files.export import csv_cells
from core.files.faults import as_lines
from core.files.source import DATE_ORDERS, DECIMAL_MARKS, ENCODINGS, Options, Source
from core.loads import services
from core.loads.kinds import KINDS, Kind
from core.loads.models import Load
from core.refusals import Refusal


class Command(BaseCommand):
    help = "Loads a file, whole or not at all. Loading it again changes nothing."
    requires_system_checks: Any = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=sorted(KINDS))
        parser.add_argument(
            "file", help="The file, or - for standard input. An opening state may be a folder."
        )
        parser.add_argument(
            "--check", action="store_true", help="Print the rows as understood, as CSV. Uses no database."
        )
        parser.add_argument("--decimal-mark", choices=dict(DECIMAL_MARKS), default="")
        parser.add_argument("--date-order", choices=dict(DATE_ORDERS), default="")
        parser.add_argument("--encoding", choices=dict(ENCODINGS), default="")
        parser.add_argument("--sheet", default="", help="The sheet of a workbook to read.")

    def handle(self, *args: Any, kind: str, file: str, check: bool, **given: Any) -> None:
        options = Options(given["decimal_mark"], given["date_order"], given["encoding"], given["sheet"])
        try:
            data, name = _read(file, KINDS[kind]), Path(file).absolute().name
            if check:
                self._print_rows(KINDS[kind], Source(data, name, options))
            else:
                self._report(services.load_now(kind, Source(data, name, options, self._show_progress)))
        except Refusal as refusal:
            raise CommandError(f"{file}: {refusal}") from None
        except OperationalError as error:
            if waiting.is_busy(error):
                raise CommandError(f"{file}: {waiting.BUSY}") from None
            raise

    def _print_rows(self, kind: Kind, source: Source) -> None:
        # Held back, so that a faulty file prints no rows.
        output = io.StringIO()
        csv.writer(output, lineterminator="\n").writerows(map(csv_cells, kind.listing(source)))
        self.stdout.write(output.getvalue(), ending="")
        if source.unread_sheets:
            self.stderr.write(f"Sheets that were not read: {', '.join(source.unread_sheets)}", style_func=str)

    def _show_progress(self, rows: int, share: float) -> None:
        self.stderr.write(f"{share:4.0%}  {rows:,} rows read", style_func=str)

    def _report(self, load: Load) -> None:
        if load.state != Load.State.LOADED:
            raise CommandError("\n".join([f"{load}: {texts.show(load.reason)}", *as_lines(load.faults)]))
        self.stdout.write(f"Loaded {load}: {load.stored:,} new, {load.known:,} already known.")
        for label, value in load.facts:
            self.stdout.write(f"{texts.show(label)}: {texts.show(value)}")
        for warning in load.warnings:
            self.stderr.write(f"Warning: {texts.show(warning)}", style_func=str)


def _read(file: str, kind: Kind) -> bytes:
    try:
        if kind.takes_folder and Path(file).is_dir():
            # A parallel run's folder holds its opening state in a folder of that name.
            inner = Path(file, kind.name)
            return bundles.pack_folder(inner if inner.is_dir() else Path(file))
        if file != "-":
            limits.check_size(Path(file).stat().st_size)
        with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise CommandError(f"{file}: {error.strerror}.") from None
    limits.check_size(len(data))
    return data
