from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from core import texts
from core.verification import MOST_DIFFERENCES, verify


class Command(BaseCommand):
    help = "Recomputes balances, positions and certificates from their sources, and names any difference."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--since",
            type=date.fromisoformat,
            default=date.min,
            metavar="YYYY-MM-DD",
            help="Skip sessions before this day. The journal is always checked whole.",
        )

    def handle(self, *args: Any, since: date, **options: Any) -> None:
        findings = verify(since)
        for finding in findings:
            verdict = self.style.ERROR("FAIL") if finding.differences else self.style.SUCCESS("ok  ")
            self.stdout.write(f"{verdict} {finding.label}")
            for difference in finding.differences:
                self.stdout.write(f"       {texts.show(difference)}")
            if len(finding.differences) == MOST_DIFFERENCES:
                self.stdout.write(f"       (only the first {MOST_DIFFERENCES} are listed)")
        if any(finding.differences for finding in findings):
            raise CommandError("The books differ from their sources.")
