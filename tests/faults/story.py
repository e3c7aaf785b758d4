"""One market's bad week, kept as database templates, and what there is to compare afterwards.

ZETA loses more than it has on Tuesday, is liquidated on Wednesday, and the funds pay on Thursday.
"""

import re
from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass
from decimal import Decimal

from django.apps import apps
from django.db import connection, models
from django.test import override_settings

from core import clock, queueing, timetable
from core.models import AuditEvent, JobRun
from kase_portal.rehearsal.player import play
from kase_portal.rehearsal.scenario import read_scenario
from kase_portal.rehearsal.subjects.feed import theoretical_price
from kase_portal.rehearsal.subjects.transfers import withdraw
from kase_portal.rehearsal.vocabulary import Stage
from kase_portal.runtime.database import connected_to
from members.models import Account, Member, Posting
from tests.support.clock import ExchangeClock, almaty
from tests.support.database import CHECKOUT, MIGRATED
from tests.support.factories import make_user


@dataclass(frozen=True)
class Work:
    """A job that is due in its template at `hour`, and writes to `table` after it has moved money."""

    template: str
    job: str
    hour: str
    table: str

    def is_done(self):
        return JobRun.objects.filter(job=self.job, day=almaty(self.hour).date()).exists()


PAYOUT = Work("payout", "transfers.pay", "2025-04-09 09:00", "members_notice")
SESSION = Work("session", "clearing.session", "2025-04-09 15:30", "clearing_certificate")
WATERFALL = Work("waterfall", "defaults.morning", "2025-04-10 09:00", "members_notice")

# Made on demand if a worker has not made them; emptied as mail is sent; and the clock.
NOT_COMPARED = {"CertificateFile", "NoticeEmail", "DemoClock"}
HOLD_SERIAL_NUMBERS = {"subject_id", "subject_name", "link", "last_entry_id", "last_claim_change_id"}


def write_templates(server):
    scenario = read_scenario((CHECKOUT / "scenarios/default-two-funds.yaml").read_bytes())
    scenario.steps = [step for step in scenario.steps if step.at <= almaty("2025-04-08 15:00")]
    stage = Stage()

    def keep(work):
        time.run_to(work.hour)
        # A copy's clock stands far back, so that nothing is due in it until a test says so.
        with override_settings(DEMO=True):
            clock.set_demo_time(almaty("2025-04-07 00:00"))
        connection.close()
        server.create_database(work.template, template="story")

    server.create_database("story", template=MIGRATED)
    with connected_to(server.url("story")), queueing.suspended(), ExitStack() as stack:
        play(scenario)
        time = ExchangeClock(stack)
        time.set("2025-04-08 15:00")
        for member in Member.objects.all():
            make_user(member, username=member.code.lower())
        time.run_to("2025-04-08 16:30")
        for member in ("ALFA", "BETA"):
            withdraw(stage, member=member, amount=Decimal("700000.01"))
        keep(PAYOUT)
        time.run_to("2025-04-09 14:00")
        # A new price, so that the session has money to move.
        theoretical_price(stage, series="FX1", price=Decimal("559.00"))
        keep(SESSION)
        keep(WATERFALL)


def nothing_is_due():
    return all(item.due_at > clock.now() for item in timetable.pending())


def books(without=()):
    """Every row of ours, less its times and the serial numbers that a rolled-back attempt uses up."""
    rows = Counter(Posting.objects.values_list("entry__key", "account", "amount"))
    left_out = [model._meta.label_lower for model in apps.get_models() if model.__name__ in without]
    for model in apps.get_models():
        if model.__name__ not in {*NOT_COMPARED, *without} and model._meta.managed:
            names = [field.attname for field in model._meta.concrete_fields if _is_repeatable(field)]
            found = model._base_manager.values_list(*names)
            if model is AuditEvent:
                found = found.exclude(subject_type__in=left_out)
            rows.update((model.__name__, unnumbered(repr(row)) if names else "") for row in found)
    return rows


def unnumbered(text):
    return re.sub(r"(INV|PF)-\d+", r"\1", text)


def _is_repeatable(field):
    if field.is_relation:
        return field.related_model in (Member, Account)
    if field.name in HOLD_SERIAL_NUMBERS:
        return False
    return not isinstance(field, models.AutoField | models.DateTimeField | models.UUIDField)


def differences(ours, theirs):
    return [f"missing {row}"[:300] for row in theirs - ours] + [f"extra {row}"[:300] for row in ours - theirs]
