"""What a new installation needs before anyone can sign in: an administrator, or the demo's history."""

import os
import shlex
import sys
from collections.abc import Callable
from pathlib import Path

from django.contrib.auth import get_user_model
from django.core.management import call_command, get_commands
from django.db import connection

from kase_portal.runtime.folder import DataFolder
from kase_portal.runtime.postgres import Postgres
from kase_portal.runtime.system import write_private

Say = Callable[[str], object]


def discard_unfinished_demo(folder: DataFolder, server: Postgres) -> None:
    if not folder.demo_built.exists():
        connection.close()
        server.drop_database(folder.database_name)
        server.create_database(folder.database_name)


def build_demo(folder: DataFolder, say: Say) -> None:
    if folder.demo_built.exists() or "build_demo" not in get_commands():
        return
    say("Playing the demo's market. This is done once…")
    with connection.cursor() as cursor:
        cursor.execute("SET synchronous_commit = off")
    call_command("build_demo")
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
        cursor.execute("CHECKPOINT")
    connection.close()
    write_private(folder.demo_built, "")


def offer_administrator(say: Say) -> None:
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty() and not _has_administrator():
        say("Nobody can sign in yet. Create the first administrator:")
        call_command("createsuperuser")


def tell_how_to_sign_in(folder: DataFolder, say: Say) -> None:
    if folder.demo:
        if "demo_sign_ins" in get_commands():
            call_command("demo_sign_ins")
    elif not _has_administrator():
        program = Path(sys.argv[0])
        command = [str(program)] if program.name == "kase-portal" else [sys.executable, str(program)]
        command += [
            "createsuperuser",
            *(["--data", str(folder.path)] if "KASE_DATA_DIR" in os.environ else []),
        ]
        say("Nobody can sign in yet. Create the first administrator in another terminal:")
        say(f"    {shlex.join(command)}")


def _has_administrator() -> bool:
    return get_user_model().objects.filter(is_superuser=True, is_active=True).exists()
