"""What `kase-portal --help` prints: our commands by task, a line each."""

from importlib.metadata import PackageNotFoundError, version
from textwrap import shorten

from django.core.management import get_commands, load_command_class

_OUR_PACKAGES = ("kase_portal", "clearing", "repo", "members", "core")
_OTHER = "Other"
# A command that is not named here is listed under its own `task` attribute, or else under "Other".
_TASKS = {
    "Run the portal": ("start", "fix"),
    "Move in, and bring data": ("sample", "parallel_run", "load"),
    "Check and try out": ("verify", "check_hash", "rehearse", "simulate"),
    "Keep the data": ("backup", "restore", "reencrypt_secrets"),
    "Let people and programs in": ("createsuperuser", "changepassword", "reset_sign_in", "issue_token"),
    "Run on several machines": ("migrate", "web", "worker", "beat"),
    "The demo": ("demo_sign_ins", "build_demo"),
}
_DJANGOS = {
    "createsuperuser": "Creates an administrator.",
    "changepassword": "Sets a user's password.",
    "migrate": "Brings an outside database up to date.",
}
_FOR_DEVELOPERS = {"makemigrations"}
_SHOWN_AS = {"parallel_run": "parallel-run"}
_LINE_WIDTH = 100


def our_version() -> str:
    try:
        return f"kase-portal {version('kase-portal')}"
    except PackageNotFoundError:
        return "kase-portal, from a checkout that is not installed"


def help_text() -> str:
    lines = ["Usage: kase-portal COMMAND [--data FOLDER] [--demo] [options]"]
    for task, commands in _by_task().items():
        if commands:
            lines += ["", f"{task}:"]
            lines += [f"  {_SHOWN_AS.get(name, name):<18} {line}" for name, line in commands]
    return "\n".join(
        [
            *lines,
            "",
            "`kase-portal COMMAND --help` explains a command, and `kase-portal --version` gives the version.",
            "Django's commands run too: `kase-portal help --commands` or `manage.py` lists them.",
        ]
    )


def _by_task() -> dict[str, list[tuple[str, str]]]:
    lines, tasks = dict(_DJANGOS), {task: list(names) for task, names in _TASKS.items()}
    placed = {name for names in _TASKS.values() for name in names}
    for name, app in sorted(get_commands().items()):
        if app.partition(".")[0] in _OUR_PACKAGES and name not in _FOR_DEVELOPERS:
            command = load_command_class(app, name)
            lines.setdefault(name, shorten(command.help.partition(". ")[0].rstrip(".") + ".", _LINE_WIDTH))
            if name not in placed:
                tasks.setdefault(getattr(command, "task", _OTHER), []).append(name)
    return {task: [(name, lines[name]) for name in names if name in lines] for task, names in tasks.items()}
