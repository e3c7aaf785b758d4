import os
import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable

from benchmarks import set_up_django

FEWEST_TRADES = 100
# An installation's own settings must not point the benchmark at live services.
_INSTALLATION = ("KASE_", "DATABASE_URL", "CELERY_BROKER_URL", "DJANGO_SETTINGS_MODULE")
_PARTS = {
    "clearing": "load and session",
    "waiting": "the first page, and order checks when idle and during the session",
    "ledger": "a ledger entry",
    "opening": "the opening state",
    "fix": "the FIX gateway",
}


def _at_least(least: int) -> Callable[[str], int]:
    def whole_number(written: str) -> int:
        if int(written) < least:
            raise ArgumentTypeError(f"must be at least {least}")
        return int(written)

    return whole_number


def main() -> None:
    parser = ArgumentParser(prog="make bench", description="Measures the portal on a throw-away database.")
    parser.add_argument(
        "--trades",
        type=_at_least(FEWEST_TRADES),
        default=os.environ.get("TRADES") or "1000000",
        help="trades in the day's file (default: TRADES, or 1000000)",
    )
    parser.add_argument("--rounds", type=_at_least(1), default=1, help="times to clear the day (default: 1)")
    alone = parser.add_mutually_exclusive_group()
    for part, what in _PARTS.items():
        alone.add_argument(
            f"--only-{part}",
            dest="only",
            action="store_const",
            const=part,
            help=f"measure nothing but {what}",
        )
    asked = parser.parse_args()
    for name in [name for name in os.environ if name.startswith(_INSTALLATION)]:
        del os.environ[name]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    set_up_django()

    from benchmarks.run import run
    from core.files.limits import ROWS

    if asked.trades >= ROWS:
        parser.error(f"a file must have fewer than {ROWS} trades")
    try:
        run(asked.trades, asked.rounds, asked.only)
    except KeyboardInterrupt:
        sys.exit(130)


main()
