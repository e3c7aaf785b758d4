import gc
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from kase_portal.rehearsal.scenario import LONGEST_DAYS
from kase_portal.runtime.scratch import scratch_database
from kase_portal.simulation.shrinking import shrink
from kase_portal.simulation.trial import Trial, simulate

FAILED, BAD_ARGUMENT = 1, 2


class Command(BaseCommand):
    help = "Plays random markets whose facts come late, twice and out of order, in throw-away databases."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--seed", type=_whole(0), default=1, metavar="N", help="The first seed (default: 1).")
        add("--seeds", type=_whole(1), default=1, metavar="COUNT", help="How many to play (default: 1).")
        add("--days", type=_whole(1, LONGEST_DAYS), default=14, help="Calendar days in each (default: 14).")
        add("--shrink", type=_whole(0), default=80, metavar="REPLAYS", help="For each failure (default: 80).")
        add("--out", type=Path, default=Path(), metavar="FOLDER", help="Where failures go (default: here).")

    def handle(self, *args: Any, seed: int, seeds: int, days: int, out: Path, **options: Any) -> None:
        try:
            out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise CommandError(f"{out}: {error.strerror}", returncode=BAD_ARGUMENT) from error
        # The ORM makes objects by the million, and few of them are cycles.
        gc.set_threshold(50_000)
        failures, reached = 0, Counter[str]()
        with scratch_database() as scratch:
            for number in range(seed, seed + seeds):
                trial = simulate(number, days, scratch.clean_copy)
                reached.update(trial.reached)
                if trial.fault is None:
                    self.stdout.write(f"{self.style.SUCCESS('ok  ')} seed {number}: {_listed(trial.reached)}")
                    self.stdout.flush()
                    continue
                failures += 1
                self.stdout.write(f"{self.style.ERROR('FAIL')} seed {number}, {_described(trial)}")
                self.stdout.flush()
                self._keep(shrink(trial, scratch.clean_copy, options["shrink"]), number, days, out)
        if seeds > 1:
            self.stdout.write(f"{seeds - failures} of {seeds} seeds hold. They reached: {_listed(reached)}")
        if failures:
            sys.exit(FAILED)

    def _keep(self, trial: Trial, seed: int, days: int, folder: Path) -> None:
        file = folder / f"seed-{seed}-{days}-days.yaml"
        try:
            file.write_text(trial.scenario(f"Seed {seed}, {days} days"), encoding="utf-8")
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}", returncode=BAD_ARGUMENT) from error
        self.stdout.write(f"     {len(trial.acts)} steps show it: kase-portal rehearse {file}")


def _whole(least: int, most: int = 10**18) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
        return int(text)

    return read


def _listed(reached: Counter[str]) -> str:
    return ", ".join(f"{name} {count}" for name, count in reached.items() if count)


def _described(trial: Trial) -> str:
    assert trial.fault
    return f"{trial.acts[-1].at:%Y-%m-%d %H:%M}, {trial.fault.check}: {trial.fault.message}"
