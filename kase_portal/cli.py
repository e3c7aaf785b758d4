"""`kase-portal`: Django's command line, with the database that each command needs made ready for it."""

import os
import secrets
import signal
import sys
from argparse import ArgumentParser
from contextlib import nullcontext

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands

from kase_portal.runtime.folder import DataFolder
from kase_portal.runtime.system import CannotStart

NEED_NO_DATABASE = {
    "check",
    "collectstatic",
    "compilemessages",
    "diffsettings",
    "findstatic",
    "makemessages",
    "makemigrations",
    "sendtestemail",
    "spectacular",
    "startapp",
}
FIND_THEIR_OWN_DATABASE = {"start", "web", "worker", "beat", "rehearse", "backup", "restore"}
SEE_THE_SCHEMA_AS_IT_IS = {"migrate", "showmigrations", "sqlmigrate", "dbshell"}
# The demo has a market of its own, and its invented members must get no real e-mail.
LIVE_SERVICES = ("DATABASE_URL", "CELERY_BROKER_URL", "KASE_SMTP_HOST")


def add_folder_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--data", metavar="FOLDER", help="The data folder (default: KASE_DATA_DIR).")
    parser.add_argument("--demo", action="store_true", help="Use the demo, whose data is kept apart.")


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kase_portal.settings")
    arguments = _select_folder(sys.argv[1:])
    # Each way of being stopped unwinds the stack, so that the servers that were started are stopped too.
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if stop != signal.SIGHUP or signal.getsignal(stop) != signal.SIG_IGN:
            signal.signal(stop, signal.default_int_handler)
    try:
        _run(arguments)
    except (CannotStart, ImproperlyConfigured) as error:
        sys.exit(f"kase-portal: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def needs_database(arguments: list[str]) -> bool:
    name, options = (arguments or [""])[0], {option.partition("=")[0] for option in arguments[1:]}
    if (
        name not in get_commands()
        or name in FIND_THEIR_OWN_DATABASE
        or options & {"-h", "--help", "--version"}
    ):
        return False
    if name == "check":
        return "--database" in options
    return name not in NEED_NO_DATABASE and not (name == "load" and "--check" in options)


def _select_folder(arguments: list[str]) -> list[str]:
    """Takes `--data` and `--demo`, which every command accepts, out of the arguments."""
    parser = ArgumentParser(prog="kase-portal", add_help=False, allow_abbrev=False)
    add_folder_arguments(parser)
    chosen, rest = parser.parse_known_args(arguments)
    if chosen.data:
        os.environ["KASE_DATA_DIR"] = chosen.data
    if chosen.demo or (os.environ.get("KASE_DEMO") == "1" and rest[:1] == ["start"]):
        os.environ["KASE_DEMO"] = "1"
        if ignored := [name for name in LIVE_SERVICES if os.environ.pop(name, "")]:
            print(f"The demo does not use {', '.join(ignored)}.", file=sys.stderr)
    return rest


def _run(arguments: list[str]) -> None:
    if not os.environ.get("KASE_SECRET_KEY"):
        # Good for commands that sign nothing. Opening the data folder brings the real one.
        settings.SECRET_KEY = secrets.token_urlsafe(50)
    django.setup()
    command_line = ["kase-portal", *arguments]
    if not needs_database(arguments):
        execute_from_command_line(command_line)
        return

    from kase_portal.runtime import database, installation

    folder = DataFolder.selected()
    installation.join_running_portal(folder)
    if installation.uses_embedded_database() and not folder.postgres.exists():
        print(f"Creating a database in {folder.path}", file=sys.stderr)
    with installation.opened(folder) as server:
        if arguments[0] not in SEE_THE_SCHEMA_AS_IT_IS and (server or database.is_empty()):
            with database.set_up_if_new():
                database.migrate()
        with database.set_up_if_new() if arguments[0] == "migrate" else nullcontext():
            execute_from_command_line(command_line)
