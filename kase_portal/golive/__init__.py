"""Moving in: the set-up stage, the opening state of a market, and the parallel run."""

from pathlib import Path

SAMPLE = Path(__file__).parent / "sample"
