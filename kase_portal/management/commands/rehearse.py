import json
import sys
from argparse import ArgumentParser
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from core.refusals import Refusal
from kase_portal.rehearsal.player import Outcome, play
from kase_portal.rehearsal.scenario import LARGEST_FILE, read_scenario
from kase_portal.rehearsal.script import Scenario
from kase_portal.rehearsal.shipped import shipped_scenarios
from kase_portal.runtime.scratch import scratch_database

FAILED, MALFORMED = 1, 2


class Command(BaseCommand):
    help = "Plays scenario files, each in a throw-away database on a simulated clock."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--json", action="store_true", help="Print every outcome as one JSON list.")

    def handle(self, *args: Any, files: list[str], **options: Any) -> None:
        scenarios = [(name, _read(name)) for name in files]
        entries = []
        with scratch_database() as scratch:
            for name, scenario in scenarios:
                try:
                    with scratch.clean_copy():
                        outcomes = play(scenario)
                except Refusal as fault:
                    raise CommandError(f"{name}: {fault}", returncode=MALFORMED) from fault
                entries += [{"file": name, **asdict(outcome)} for outcome in outcomes]
                if not options["json"]:
                    self._report(name, scenario, outcomes)
        if options["json"]:
            self.stdout.write(json.dumps(entries, ensure_ascii=False, indent=1))
        if not all(entry["ok"] for entry in entries):
            sys.exit(FAILED)

    def _report(self, name: str, scenario: Scenario, outcomes: list[Outcome]) -> None:
        failures = [outcome for outcome in outcomes if not outcome.ok]
        verdict = self.style.ERROR("FAIL") if failures else self.style.SUCCESS("ok  ")
        held = f"{len(outcomes) - len(failures)} of {len(outcomes)} hold"
        self.stdout.write(f"{verdict} {name}: {held}" + (f" ({scenario.title})" if scenario.title else ""))
        for item in failures:
            if item.fact == "refused":
                finding = "was refused" if item.actual else "should have been refused"
            else:
                finding = f"{item.fact}: expected {item.expected}, found {item.actual}"
            self.stdout.write(
                f"  line {item.line}, {item.at}, {item.subject} {finding}. {item.reason}".rstrip()
            )


def _read(name: str) -> Scenario:
    try:
        with _located(name).open("rb") as file:
            return read_scenario(file.read(LARGEST_FILE + 1))
    except OSError as error:
        raise CommandError(f"{name}: {error.strerror}", returncode=MALFORMED) from error
    except Refusal as fault:
        raise CommandError(f"{name}: {fault}", returncode=MALFORMED) from fault


def _located(name: str) -> Path:
    """`scenarios/NAME` that is not in this folder is one of those that come with the portal."""
    path = Path(name)
    if not path.exists() and path.parent == Path("scenarios"):
        return shipped_scenarios().get(path.name, path)
    return path
