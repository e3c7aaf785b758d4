"""`kase-portal`: Django's command line, with the database that each command needs made ready for it.

A command of ours that finds its own database, or needs none, says so with `needs_database = False`.
One with a `check_arguments` method has it called before a new database is made for it.
"""

import io
import os
import secrets
import signal
import sys
from argparse import ArgumentParser
from contextlib import nullcontext
from pathlib import Path

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class
from django.db import OperationalError

from core import queueing, waiting
from core.refusals import Refusal
from kase_portal import command_list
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
FIND_THEIR_OWN_DATABASE = {"start", "web", "worker", "beat", "rehearse", "simulate", "backup", "restore"}
SEE_THE_SCHEMA_AS_IT_IS = {"migrate", "showmigrations", "sqlmigrate", "dbshell"}
# On an empty database these could only mislead, so they make none.
_NEED_A_PORTAL = {"verify", "dumpdata", "changepassword", "reset_sign_in", "demo_sign_ins"}
_NO_FLUSH = (
    "The journal and the audit trail can't be emptied, and nothing was changed. "
    "To begin again, use a new data folder (--data) or a new database (DATABASE_URL)."
)
# The demo has a market of its own, and its invented members must get no real e-mail.
LIVE_SERVICES = ("DATABASE_URL", "CELERY_BROKER_URL", "KASE_SMTP_HOST")


def add_folder_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--data", metavar="FOLDER", help="The data folder (default: KASE_DATA_DIR).")
    parser.add_argument("--demo", action="store_true", help="Use the demo, whose data is kept apart.")


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kase_portal.settings")
    _write_any_letter()
    arguments = _select_folder(sys.argv[1:])
    # Each way of being stopped unwinds the stack, so that the servers that were started are stopped too.
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if stop != signal.SIGHUP or signal.getsignal(stop) != signal.SIG_IGN:
            signal.signal(stop, signal.default_int_handler)
    try:
        _run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again on closing the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(128 + signal.SIGPIPE)
    except (CannotStart, ImproperlyConfigured, Refusal, OperationalError, OSError, EOFError) as error:
        if "--traceback" in arguments:
            raise
        sys.exit(f"kase-portal: {_in_words(error)}")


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
    return name not in NEED_NO_DATABASE and not (name in ("load", "fix") and "--check" in options)


def _write_any_letter() -> None:
    """Names and messages are in three languages, whatever the locale. ASCII is a part of UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_ascii = stream.encoding.lower() in ("ascii", "ansi_x3.4-1968", "us-ascii")
            stream.reconfigure(encoding="utf-8" if is_ascii else None, errors="backslashreplace")


def _in_words(error: Exception) -> str:
    match error:
        case OperationalError() if waiting.is_busy(error):
            return str(waiting.BUSY)
        case OperationalError():
            return f"The database failed: {error}"
        case EOFError():
            return "The input ended before the command had its answers."
        case OSError(filename=str(file)):
            return f"{file}: {error.strerror}."
    return str(error)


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
    if arguments[:1] in (["--version"], ["version"]) or arguments[1:] == ["--version"]:
        print(command_list.our_version())
        return
    if not os.environ.get("KASE_SECRET_KEY"):
        # Good for commands that sign nothing. Opening the data folder brings the real one.
        settings.SECRET_KEY = secrets.token_urlsafe(50)
    django.setup()
    if arguments in ([], ["--help"], ["-h"], ["help"]) and Path(sys.argv[0]).name != "manage.py":
        print(command_list.help_text())
        return
    arguments = _with_module_name(arguments)
    name = (arguments or [""])[0]
    if name == "flush" and needs_database(arguments):
        raise CannotStart(_NO_FLUSH)
    if needs_database(arguments) and _wants_ours(name):
        _run_on_the_database(arguments)
        return
    if name not in FIND_THEIR_OWN_DATABASE:
        # The demo's clock is kept in its database, and Django's checks ask the time.
        settings.DEMO = False
    execute_from_command_line(["kase-portal", *arguments])


def _with_module_name(arguments: list[str]) -> list[str]:
    """A command may be written with hyphens, which the name of its module can't have."""
    place = 1 if arguments[:1] == ["help"] else 0
    named = list(arguments)
    if named[place:] and (name := named[place].replace("-", "_")) in get_commands():
        named[place] = name
    return named


def _wants_ours(name: str) -> bool:
    return getattr(load_command_class(get_commands()[name], name), "needs_database", True)


def _run_on_the_database(arguments: list[str]) -> None:
    from kase_portal.runtime import database, installation

    name, folder = arguments[0], DataFolder.selected()
    command_line = ["kase-portal", *arguments]
    installation.join_running_portal(folder)
    if installation.uses_embedded_database() and not folder.postgres.exists():
        if name in _NEED_A_PORTAL:
            raise CannotStart(f"There is no database in {folder.path}. Check the folder that --data names.")
        # A mistyped command must leave no database behind.
        command = load_command_class(get_commands()[name], name)
        command._called_from_command_line = True  # type: ignore[attr-defined]
        options = command.create_parser("kase-portal", name).parse_args(arguments[1:])
        if check_arguments := getattr(command, "check_arguments", None):
            check_arguments(**vars(options))
        print(f"Creating a database in {folder.path}", file=sys.stderr)
    with installation.opened(folder) as server:
        if name in _NEED_A_PORTAL and database.is_empty():
            raise CannotStart("The database is empty: it holds no portal.")
        if name not in SEE_THE_SCHEMA_AS_IT_IS:
            database.make_ready(upgrade=server is not None)
        with (
            database.set_up_if_new() if name == "migrate" else nullcontext(),
            # With the portal stopped there is no broker. Its timetable picks the work up when it starts.
            nullcontext() if os.environ.get("CELERY_BROKER_URL") else queueing.suspended(),
        ):
            execute_from_command_line(command_line)
