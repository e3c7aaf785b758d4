"""Force majeure and the calendar move deadlines and penalties; notice comes before a change of the rules."""

from datetime import date, timedelta

from clearing.rule_settings import CALL_DUE
from core import calendar, calendar_changes, clock
from core.models import Decision, ForceMajeure
from members.announcements import force_majeure, publishing
from members.announcements.own_force_majeure import services as own
from members.approvals import calendar_days, services, setting_changes
from tests.refusals.support import refused
from tests.support.factories import make_member, make_user

HOUR, YEAR = timedelta(hours=1), timedelta(days=365)


def test_force_majeure_is_proved_and_counts_once_for_the_time_that_it_lasted(db, exchange_clock):
    now = clock.now()
    ground = next(each for each in ForceMajeure.Ground if each != ForceMajeure.Ground.PAYMENT_SYSTEM)

    def declare(began=now - HOUR, evidence="A decree", ended=None):
        return force_majeure.declare(ground, began, "No power", evidence, ended)

    assert refused(declare, evidence=" ") == "no_evidence"
    assert [refused(declare, began) for began in (now - YEAR, now + HOUR)] == ["bad_beginning"] * 2
    assert refused(declare, ended=now + HOUR) == "bad_end"
    period = declare()
    assert refused(declare) == "already_declared"
    assert [refused(force_majeure.end, period, end) for end in (now - HOUR, now + HOUR)] == ["bad_end"] * 2
    force_majeure.end(period, now - HOUR / 2)
    assert refused(force_majeure.end, period, now) == "already_ended"


def test_a_members_own_force_majeure_is_bounded_and_decided_once(db, exchange_clock):
    now, member, first, second = clock.now(), make_member(), make_user(), make_user()
    assert refused(own.give, member, "k", now - YEAR, now, "A flood") == "bad_beginning"
    for end in (now - 2 * HOUR, now + YEAR):
        assert refused(own.give, member, "k", now - HOUR, end, "A flood") == "bad_expected_end"

    notice = own.give(member, "k", now - HOUR, now + HOUR, "A flood")
    approval = own.prepare_acceptance(notice, first, "Seen")
    own.end(notice, now - HOUR / 2)
    assert refused(own.end, notice, now) == "already_ended"
    own.refuse(notice, "No proof")
    assert refused(services.approve, approval, second) == "already_decided"


def test_a_day_that_has_been_worked_keeps_its_place_in_the_calendar(market):
    first, second, tuesday = make_user(), make_user(), date(2025, 4, 8)
    assert refused(calendar_changes.override, date(2025, 4, 5), True, "Late") == "day_settled"
    assert refused(calendar_days.RESTORE_DAY.propose, first, day=tuesday) == "no_override"

    approval = calendar_days.OVERRIDE_DAY.propose(first, day=tuesday, is_working=False, reason="Mourning")
    market.clock.set("2025-04-08 11:00")
    market.trade("ALFA", "BETA", 1, "500")
    assert refused(services.approve, approval, second) == "day_has_trades"
    assert calendar.is_working_day(tuesday)


def test_a_rule_changes_only_on_a_public_notice_that_stands(db, exchange_clock):
    first, second, rules = make_user(), make_user(), publishing.Kind.RULES
    day = publishing.earliest_day(rules)
    assert refused(publishing.publish, rules, "Calls", "At 9", day, is_public=False) == "must_be_public"
    to_come = Decision.objects.create(body="council", decided_on=day, minute_number="1", subject="Calls")
    assert refused(publishing.publish, rules, "Calls", "At 9", day, decision=to_come) == "future_decision"

    def prepare(notice, valid_from=day):
        return setting_changes.prepare(first, CALL_DUE, "09:30", valid_from, "Rules", announcement=notice)

    withdrawn, standing = (publishing.publish(rules, "Calls", "At 9:30", day) for _each in range(2))
    assert refused(prepare, standing, day - calendar.DAY) == "not_announced"
    approval = prepare(withdrawn)
    publishing.withdraw(withdrawn, "Too soon")
    assert refused(services.approve, approval, second) == "not_announced"

    services.approve(prepare(standing), second)
    assert refused(publishing.withdraw, standing, "Too soon") == "not_withdrawable"
