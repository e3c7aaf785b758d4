"""Announcements, a short force majeure, tokens, and changes that need a second member of staff."""

from datetime import time
from decimal import Decimal

from core import calendar, clock
from core.models import Decision, ForceMajeure
from core.roles import Role
from core.rule_settings import VERIFY_DAYS
from kase_portal.demo import cast
from kase_portal.demo.script import Demo, decision, scene
from members import ledger
from members.access import people, tokens
from members.announcements import force_majeure, publishing
from members.approvals import postings, services, setting_changes
from members.models import Account


@scene(0, "08:30")
def survive_an_outage(demo: Demo) -> None:
    """Before any deadline is set, so that it moves none in the other parts."""
    with cast.playing("clearing"):
        force_majeure.declare(
            ForceMajeure.Ground.EXCHANGE_SYSTEMS,
            clock.at(clock.today(), time(7, 35)),
            "The clearing system was down after a power failure.",
            "Joint finding of the IT and trading departments, No. 1",
            ended_at=clock.at(clock.today(), time(8, 20)),
        )


@scene(1, "10:00")
def connect_programs(demo: Demo) -> None:
    with cast.playing("alfa.operator") as user:
        tokens.issue(user, "Accounting system", may_write=False)


@scene(-6, "11:00")
def change_a_setting(demo: Demo) -> None:
    with cast.playing("risk") as user:
        tomorrow = calendar.next_working_day(clock.today())
        approval = setting_changes.prepare(user, VERIFY_DAYS, "3", tomorrow, "Internal audit's plan")
    with cast.playing("risk2") as user:
        services.approve(approval, user)


@scene(-3, "12:00")
def announce_a_change(demo: Demo) -> None:
    with cast.playing("membership"):
        publishing.publish(
            publishing.Kind.RULES,
            "Orders on paper will no longer be accepted",
            "The orders of appendices 5 to 7 of the clearing rules are to be given in the portal only.",
            publishing.earliest_day(publishing.Kind.RULES),
            decision=decision("Changes to the clearing rules", Decision.Body.COUNCIL),
        )


@scene(-1, "15:00")
def leave_a_posting_to_approve(demo: Demo) -> None:
    with cast.playing("clearing2") as user:
        postings.prepare(
            user,
            ledger.margin_account(cast.member("BETA")),
            ledger.exchange_account(Account.Kind.INCOME),
            Decimal(7_500),
            "Bank charge for a returned payment",
            "The member agreed by letter to bear the charge.",
        )


@scene(-1, "12:30")
def ask_for_a_second_administrator(demo: Demo) -> None:
    with cast.playing("alfa.admin") as user:
        people.invite(user, user.member, "deputy", "alfa.deputy@example.com", [Role.MEMBER_ADMIN])
