"""Pins the checked-out release: `python -m tests.release.pin COMMIT` writes tests/release/COMMIT/."""

import gzip
import json
import os
import sys
from pathlib import Path

import django

HERE = Path(__file__).parent
PASSWORD = "steppe wind at dawn"
APP_KEY = "3132333435363738393031323334353637383930"


def stored_figures():
    """Figures that no later release may read differently."""
    from clearing.models import Certificate
    from members.models import Account, Entry, Invoice, Member
    from repo.models import Deal

    rows = {
        "members": Member.objects.values_list("code", "status"),
        "accounts": Account.objects.values_list("pk", "kind", "member__code", "fund", "balance"),
        "entries": Entry.objects.values_list("pk", "key"),
        "invoices": Invoice.objects.values_list("pk", "member__code", "amount", "paid", "state"),
        "certificates": Certificate.objects.values_list("number", "margin", "initial_margin", "top_up"),
        "deals": Deal.objects.values_list("pk", "state", "closing_date", "closing_amount"),
    }
    return {name: sorted([str(cell) for cell in row] for row in found) for name, found in rows.items()}


def _add_people():
    from django_otp.oath import totp

    from core.roles import Role
    from members.access import second_factor, tokens
    from members.models import Member, User

    alfa = Member.objects.get(code="ALFA")
    operator = User.objects.create_user(
        "alfa.operator", password=PASSWORD, member=alfa, roles=[Role.OPERATOR]
    )
    clerk = User.objects.create_user("clerk", password=PASSWORD, roles=[Role.CLEARING])
    codes = second_factor.enrol(clerk, APP_KEY, f"{totp(bytes.fromhex(APP_KEY)):06}")
    return {"token": tokens.issue(operator, "Back office"), "recovery_code": codes[0]}


def _write_backup(folder):
    from core import clock
    from kase_portal.ops import backups
    from kase_portal.rehearsal.player import play
    from kase_portal.rehearsal.scenario import read_scenario
    from kase_portal.runtime import database
    from kase_portal.runtime.scratch import scratch_server

    scenario = read_scenario((HERE / "market.yaml").read_bytes())
    taken_at = scenario.steps[-1].at
    with scratch_server() as server:
        server.create_database("kase_portal")
        with database.connected_to(server.url("kase_portal")):
            database.migrate()
            assert not (failed := [item for item in play(scenario) if not item.ok]), failed
            with clock.frozen(taken_at):
                secrets = _add_people()
            backups.back_up(folder / "books.dump")
            books = {"taken_at": taken_at.isoformat(), **secrets, "figures": stored_figures()}
    (folder / "books.json").write_text(json.dumps(books) + "\n")


def main(commit):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from tests.release import surface

    folder = HERE / commit
    folder.mkdir(exist_ok=True)
    _write_backup(folder)
    parts = json.dumps({name: part() for name, part in surface.PARTS.items()}, default=str, sort_keys=True)
    (folder / "surface.json.gz").write_bytes(gzip.compress(parts.encode(), mtime=0))


if __name__ == "__main__":
    main(sys.argv[1])
