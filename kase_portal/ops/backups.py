"""A backup is one file in pg_dump's custom format: a consistent copy, taken while the portal runs."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.db import connection
from psycopg.conninfo import make_conninfo

from kase_portal.runtime.postgres import bundled_programs
from members.access.models import Authenticator

_PORTABLE = ("--no-owner", "--no-privileges")
# A session's key signs its holder in.
_NO_SESSIONS = "--exclude-table-data=django_session"


def back_up(file: Path) -> None:
    if file.exists():
        raise CommandError(f"{file} exists already. Choose another name.")
    if not _has_tables():
        raise CommandError("The database is empty: there is nothing to back up.")
    program = next(iter(_programs("pg_dump", at_least=_server_version())), None)
    if program is None:
        raise CommandError(f"Install pg_dump {_server_version()} or later, to match the server.")
    try:
        # Readable by its owner alone, and under its real name only once it is whole.
        with tempfile.TemporaryDirectory(dir=file.parent, prefix=".backup-") as folder:
            draft = Path(folder, "draft")
            _run(program, "--format=custom", *_PORTABLE, _NO_SESSIONS, f"--file={draft}")
            draft.chmod(0o600)
            draft.rename(file)
    except OSError as error:
        raise CommandError(f"Cannot write {file}: {error.strerror}.") from error


def check_readable(file: Path) -> str:
    """Returns a pg_restore that can read the file."""
    if not file.is_file():
        raise CommandError(f"There is no file {file}.")
    for program in _programs("pg_restore"):
        listing = subprocess.run([program, "--list", file.resolve()], capture_output=True, text=True)
        if listing.returncode == 0 and " django_migrations " in listing.stdout:
            if "dbname: kase_demo" in listing.stdout and not settings.DEMO:
                raise CommandError(f"{file} is a backup of the demo. Restore it with --demo.")
            return program
    raise CommandError(f"{file} is not a backup of kase-portal, or it is damaged.")


def restore(file: Path, program: str) -> None:
    """All or nothing."""
    if _has_tables():
        raise CommandError(
            "The database is not empty, and nothing was changed. "
            "Restore into a new folder (--data) or a new database (DATABASE_URL)."
        )
    _run(program, "--single-transaction", *_PORTABLE, str(file.resolve()))
    with connection.cursor() as cursor:
        # Older backups hold sessions.
        cursor.execute("DELETE FROM django_session")
        cursor.execute("ANALYZE")


def unreadable_secrets() -> int:
    """How many restored second-factor secrets this installation has no key for."""
    return sum(not device.is_readable for device in Authenticator.objects.only("key", "user"))


def _has_tables() -> bool:
    return bool(connection.introspection.table_names(include_views=True))


def _server_version() -> int:
    connection.ensure_connection()
    return connection.connection.info.server_version // 10_000


def _programs(name: str, at_least: int = 0) -> list[str]:
    """Oldest first, as an older server may not take a newer program's SQL.

    Within a version the system's come first: the bundled ones can't speak TLS.
    """
    system = [*Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), shutil.which(name)]
    found = [
        *(Path(path) for path in system if isinstance(path, str | Path)),
        bundled_programs() / name,
        bundled_programs("pginstall18") / name,
    ]
    versions = {str(path): _version_of(path) for path in found}
    return sorted(
        (path for path in versions if versions[path] >= max(at_least, 14)), key=versions.__getitem__
    )


def _version_of(program: Path | str) -> int:
    told = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
    return int(found[1]) if (found := re.search(r"\) (\d+)", told)) else 0


def _run(program: str, *arguments: str) -> None:
    database = connection.settings_dict
    target = {"dbname": "NAME", "user": "USER", "host": "HOST", "port": "PORT"}
    parts = {name: database[key] for name, key in target.items() if database[key]} | database["OPTIONS"]
    # Not on the command line, which any user can read.
    password = {"PGPASSWORD": database["PASSWORD"]} if database["PASSWORD"] else {}
    done = subprocess.run(
        [program, "--no-password", f"--dbname={make_conninfo(**parts)}", *arguments],
        env={**os.environ, **password},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise CommandError(f"Nothing was changed. {done.stderr.strip()}")
