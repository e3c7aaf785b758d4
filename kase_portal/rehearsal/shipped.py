"""The scenario files that come with the portal."""

from pathlib import Path


def shipped_scenarios() -> dict[str, Path]:
    """By file name. They lie inside the installed package, or beside it in a checkout."""
    package = Path(__file__).parents[1]
    folder = package / "scenarios" if (package / "scenarios").is_dir() else package.parent / "scenarios"
    return {path.name: path for path in sorted(folder.glob("*.yaml"))}
