import json
import sys
from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from core.files.source import DATE_ORDERS, DECIMAL_MARKS, ENCODINGS, Options
from core.refusals import Refusal
from kase_portal.golive.parallel import folder as export
from kase_portal.golive.parallel import playing, report
from kase_portal.golive.parallel.comparing import Comparison
from kase_portal.runtime.scratch import scratch_database

_DIFFERS, _UNREADABLE = 1, 2


class Command(BaseCommand):
    help = (
        "Plays your old system's days in a throw-away database, and compares the figures. "
        "Exits with 0 if all agree, 1 if any differs, and 2 if the folder can't be read."
    )
    needs_database = False
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "folder", type=Path, help="A folder like the one that `kase-portal sample` writes."
        )
        parser.add_argument("--json", action="store_true", help="Print every figure as one JSON list.")
        parser.add_argument(
            "--report",
            type=Path,
            default=Path(export.REPORT_NAME),
            metavar="FILE",
            help="The workbook to write (default: %(default)s).",
        )
        parser.add_argument("--decimal-mark", choices=dict(DECIMAL_MARKS), default="")
        parser.add_argument("--date-order", choices=dict(DATE_ORDERS), default="")
        parser.add_argument("--encoding", choices=dict(ENCODINGS), default="")

    def handle(self, *args: Any, folder: Path, **given: Any) -> None:
        try:
            exported = export.read(
                folder, Options(given["decimal_mark"], given["date_order"], given["encoding"])
            )
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}.", returncode=_UNREADABLE) from None
        except Refusal as refusal:
            raise CommandError(f"{folder}: {refusal}", returncode=_UNREADABLE) from None
        if exported.unread:
            self._say(f"Not read: {', '.join(exported.unread)}")
        self._say("Making a throw-away database…")
        try:
            with scratch_database():
                outcome = playing.play(exported, self._show_progress)
        except Refusal as refusal:
            raise CommandError(f"{folder}: {refusal}", returncode=_UNREADABLE) from None
        self._write_workbook(given["report"], outcome)
        if given["json"]:
            entries = [each.as_json() for each in outcome.comparisons]
            self.stdout.write(json.dumps(entries, ensure_ascii=False, indent=1))
        (self._say if given["json"] else self.stdout.write)("\n".join(report.lines(outcome)))
        if not all(each.ok for each in outcome.comparisons):
            sys.exit(_DIFFERS)

    def _write_workbook(self, file: Path, outcome: playing.Outcome) -> None:
        """The run's verdict stands even if this fails."""
        try:
            file.write_bytes(report.workbook(outcome))
        except OSError as error:
            self._say(f"The workbook was not written. {file}: {error.strerror}. Name another with --report.")
        else:
            self._say(f"Wrote {file}")

    def _show_progress(self, day: date, last: date, comparisons: list[Comparison]) -> None:
        agreeing = sum(each.ok for each in comparisons)
        self._say(f"Played {day} (to {last}): {agreeing:,} of {len(comparisons):,} figures agree")

    def _say(self, line: str) -> None:
        self.stderr.write(line, style_func=str)
