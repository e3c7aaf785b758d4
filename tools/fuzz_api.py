"""Fuzzes the API of a demo on loopback with schemathesis, as each kind of caller. Fails on a server error."""

import argparse
import json
import os
import re
import secrets
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import time as hour
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

# In this order, each finds the drafts that those before it left. Each side tries an operation once,
# apart from the steps on a request, which depend on the role.
CALLERS = {
    "public": ("public", []),
    "operator": ("member", ["operator"]),
    "first-signatory": ("member", ["first_signatory"]),
    "second-signatory": ("member", ["second_signatory"]),
    "member-admin": ("member", ["member_admin"]),
    "trading-system": ("trading", ["trading_system"]),
    "confirmer": ("confirmer", ["confirmer"]),
    "depository": ("depository", ["depository"]),
    "staff": ("staff", ["clearing", "risk", "membership"]),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="A data folder whose demo may be spoilt. Made if missing.")
    parser.add_argument("--examples", type=int, default=30, help="For each write; a read gets a third.")
    parser.add_argument("--phases", default="fuzzing", help="schemathesis's, such as coverage,fuzzing.")
    parser.add_argument(
        "--mode", default="all", help="`positive` reaches further; `negative` breaks the schema."
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", metavar="REGEX", help="Only paths that match.")
    parser.add_argument("--callers", nargs="+", choices=CALLERS, default=list(CALLERS))
    parser.add_argument("--member", default="BETA", help="Whose users call (default: %(default)s).")
    parser.add_argument("--morning", action="store_true", help="Move on to 11:00, when repo is open.")
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with tempfile.TemporaryDirectory(prefix="kase-fuzz-") as temporary:
        scratch = Path(temporary)
        with running_demo(options.data or scratch / "data", scratch / "server.log") as address:
            failed = fuzz(address, scratch, options)
        has_errors = report(scratch)
    print(f"schemathesis failed for: {', '.join(failed) or 'no caller'}")
    return int(has_errors or bool(failed))


@contextmanager
def running_demo(data: Path, log: Path) -> Iterator[str]:
    """Yields its address, with this process connected to its database."""
    import django

    from kase_portal.cli import LIVE_SERVICES

    for name in [*LIVE_SERVICES, *(name for name in os.environ if name.startswith("KASE_"))]:
        os.environ.pop(name, None)
    os.environ.update(KASE_DEMO="1", KASE_DATA_DIR=str(data), DJANGO_SETTINGS_MODULE="kase_portal.settings")
    print("Starting the demo…", flush=True)
    start = [sys.executable, str(ROOT / "manage.py"), "start", "--demo", "--host=127.0.0.1", "--port=0"]
    with log.open("w") as output:
        server = subprocess.Popen(start, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    try:
        django.setup()
        from kase_portal.runtime import folder, installation

        while "is running at" not in log.read_text():
            if server.poll() is not None:
                sys.exit(f"The demo did not start:\n{log.read_text()}")
            time.sleep(0.5)
        with installation.opened(demo := folder.DataFolder.selected()):
            yield demo.address()
    finally:
        server.terminate()
        server.wait()


def fuzz(address: str, scratch: Path, options: argparse.Namespace) -> list[str]:
    """Returns the callers whose run failed."""
    from core import calendar, clock
    from kase_portal.demo.controls import move_clock
    from tools.fuzz_values import real_values

    if options.morning:
        move_clock(clock.at(calendar.next_working_day(clock.today()), hour(11)))
    schema, tried, failed = get(f"{address}/api/v1/schema/"), set(), []
    for caller in options.callers:
        side, roles = CALLERS[caller]
        paths: dict[str, Any] = {}
        for path, method in operations_of(roles):
            if (
                path in schema["paths"]
                and re.search(options.only, path)
                and (side, path, method) not in tried
            ):
                paths.setdefault(path, {})[method] = schema["paths"][path][method]
                if method == "get" or "{" not in path:
                    tried.add((side, path, method))
        if not paths:
            continue
        token, token_id = issue_token(side, roles, options.member) if roles else ("", 0)
        plan = {
            "token": token,
            "token_id": token_id,
            "values": real_values(options.member),
            "rows": {path: rows_for(address, path, token) for path in paths if "{" in path},
            "log": str(scratch / "calls.jsonl"),
        }
        (scratch / "plan.json").write_text(json.dumps(plan, default=str))
        (scratch / "schema.json").write_text(json.dumps({**schema, "paths": paths}))
        print(f"\n{caller}: {sum(map(len, paths.values()))} operations", flush=True)
        if run_schemathesis(address, scratch, options):
            failed.append(caller)
    return failed


def run_schemathesis(address: str, scratch: Path, options: argparse.Namespace) -> int:
    (scratch / "schemathesis.toml").write_text(
        f"generation.max-examples = {options.examples}\n"
        f'[[operations]]\ninclude-method = "GET"\ngeneration.max-examples = {options.examples // 3 + 1}\n'
    )
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", "schema.json", f"--url={address}"),
        *(
            "--checks=not_a_server_error",
            f"--phases={options.phases}",
            "--workers=1",
            "--continue-on-failure",
        ),
        *(f"--seed={options.seed}", "--no-shrink", f"--mode={options.mode}"),
        *("--generation-database=none", "--generation-with-security-parameters=false"),
        *("--suppress-health-check=all", "--warnings=off", "--max-redirects=0", "--request-timeout=120"),
    ]
    environment = {"SCHEMATHESIS_HOOKS": str(ROOT / "tools/fuzz_hooks.py"), "no_proxy": "127.0.0.1"}
    return subprocess.run(command, cwd=scratch, env=os.environ | environment, check=False).returncode


def operations_of(roles: list[str]) -> Iterator[tuple[str, str]]:
    """The paths and methods that these roles may call. With no roles, those open to the public."""
    from drf_spectacular.generators import EndpointEnumerator
    from rest_framework.permissions import AllowAny

    for path, _regex, method, callback in EndpointEnumerator().get_api_endpoints():
        view = callback.cls(**callback.initkwargs)
        allowed = getattr(view, "read_roles" if method == "GET" else "write_roles", ())
        if set(roles) & set(allowed) if roles else AllowAny in view.permission_classes:
            yield path.replace("{pk}", "{id}"), method.lower()


def issue_token(side: str, roles: list[str], member: str) -> tuple[str, int]:
    """To a new user, since fuzzing closes users' access and revokes tokens."""
    from kase_portal.demo import cast
    from members.access import tokens
    from members.models import User

    if side == "confirmer":
        user = User.objects.get(username="custodian")
        tokens.revoke_all(user)
    else:
        firm = cast.member(member) if side == "member" else None
        user = cast.add_user(f"fuzz-{secrets.token_hex(4)}", *roles, firm=firm)
    return tokens.issue(user, "Fuzzing", days=7), user.tokens.latest("pk").pk


def get(url: str, token: str = "") -> Any:
    headers = {"Accept": "application/json"} | ({"Authorization": f"Bearer {token}"} if token else {})
    request = Request(url, headers=headers)
    with build_opener(ProxyHandler({})).open(request, timeout=300) as answer:
        return json.load(answer)


def rows_for(address: str, path: str, token: str) -> list[dict[str, Any]]:
    """The list that a path's parameter picks from, as this caller sees it."""
    try:
        found = get(address + path.partition("{")[0], token)
    except HTTPError:
        return []
    rows = found.get("results", []) if isinstance(found, dict) else found
    return [{name: value for name, value in row.items() if isinstance(value, str | int)} for row in rows[:30]]


def report(scratch: Path) -> bool:
    """Prints the counts, and whatever the web server or a worker logged as an error. True if there is any."""
    log = scratch / "calls.jsonl"
    calls = [json.loads(line) for line in log.read_text().splitlines()] if log.exists() else []
    errors = [line for line in (scratch / "server.log").read_text().splitlines() if '"ERROR"' in line]
    for line in errors:
        print(line)
    tried = {name for name, _status, _code in calls}
    never = sorted(tried - {name for name, status, _code in calls if status < 300})
    print("\nOperations that never succeeded, with the refusals that they gave:")
    for name in never:
        print(f"  {name}: {', '.join(sorted({str(call[2]) for call in calls if call[0] == name}))}")
    statuses = Counter(status for _name, status, _code in calls)
    print(f"{len(calls)} requests to {len(tried)} operations, of which {len(tried) - len(never)} succeeded.")
    print(", ".join(f"{status}: {count}" for status, count in sorted(statuses.items())))
    print(f"Errors in the server's log: {len(errors)}")
    return bool(errors) or not calls


if __name__ == "__main__":
    sys.exit(main())
