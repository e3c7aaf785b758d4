"""A payment that went to the wrong member, and a member's notice of its own force majeure."""

from datetime import timedelta
from decimal import Decimal

from clearing.models import Payment
from clearing.money import approvals, payments
from core import clock
from kase_portal.demo import cast
from kase_portal.demo.script import Demo, scene
from members.announcements.own_force_majeure import services as own_force_majeure
from members.approvals import services


@scene(-4, "13:10")
def move_a_payment(demo: Demo) -> None:
    with cast.playing("clearing") as user:
        wrong = payments.receive("demo:misread", cast.member("GAMA"), Decimal(25_000), Payment.Purpose.MARGIN)
        approval = approvals.prepare_move(wrong, user, cast.member("BETA"), "The payer's BIN was misread.")
    with cast.playing("clearing2") as user:
        services.approve(approval, user)


@scene(-1, "14:20")
def give_notice_of_force_majeure(demo: Demo) -> None:
    with cast.playing("gama.operator"):
        began, expected_end = clock.now() - timedelta(hours=1), clock.now() + timedelta(days=1)
        what = "A fire has closed the office from which we send payments."
        own_force_majeure.give(cast.member("GAMA"), "demo", began, expected_end, what)
