import os
import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable

from benchmarks import set_up_django

FEWEST_TRADES = 100
# An installation's own settings must not point the benchmark at live services.
_INSTALLATION = ("KASE_", "DATABASE_URL", "CELERY_BROKER_URL", "DJANGO_SETTINGS_MODULE")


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
    parser.add_argument("--only-clearing", action="store_true", help="measure nothing but load and session")
    parser.add_argument("--only-opening", action="store_true", help="measure nothing but the opening state")
    parser.add_argument("--only-fix", action="store_true", help="measure nothing but the FIX gateway")
    asked = parser.parse_args()
    for name in [name for name in os.environ if name.startswith(_INSTALLATION)]:
        del os.environ[name]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    set_up_django()

    from benchmarks.run import run, run_fix, run_moving_in
    from core.files.limits import ROWS

    if asked.trades >= ROWS:
        parser.error(f"a file must have fewer than {ROWS} trades")
    try:
        if asked.only_opening:
            run_moving_in(asked.rounds)
        elif asked.only_fix:
            run_fix()
        else:
            run(asked.trades, asked.rounds, only_clearing=asked.only_clearing)
    except KeyboardInterrupt:
        sys.exit(130)


main()
