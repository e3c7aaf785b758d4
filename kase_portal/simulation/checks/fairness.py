"""Nobody who paid in time is liquidated or fined, and no deadline falls on a day off.

The sum of a call is taken from the exchange. Its deadline, and whether it was paid by then, are not.
"""

from datetime import datetime
from decimal import Decimal

from core import clock
from kase_portal.rehearsal.subjects.soundness import standing_deadlines
from kase_portal.simulation.faults import Fault
from kase_portal.simulation.witness import Call, Witness, check
from members.models import Invoice

_PAID, _DAY_OFF = "paid in time", "deadline on a day off"
_PAYMENTS = ("deposit", "late_deposit")


@check(_PAID, "after the timetable")
def nobody_is_ruined_without_cause(witness: Witness) -> None:
    for member in witness.changed:
        (_since, old), (_now, new) = witness.statuses[member][-2:]
        if new not in ("insolvent", "liquidating", "defaulted") or old not in ("active", "insolvent"):
            continue
        if witness.almanac.of(member).in_force_majeure(witness.before, witness.now):
            raise Fault(_PAID, f"{member} became {new} during force majeure", {member: {"status": old}})
        is_suspended = any(act.fields["member"] == member for act in witness.run.taken("suspend_for_arrears"))
        if not is_suspended and not _may_have_missed(witness, member):
            raise Fault(_PAID, f"{member} is {new}, and has missed no call", {member: {"status": "active"}})


@check(_PAID, "after the moment")
def nobody_is_fined_without_cause(witness: Witness) -> None:
    fined = set(Invoice.objects.filter(kind="penalty", state="unpaid").values_list("member__code", flat=True))
    for member in sorted(fined):
        was_liquidated = any(
            status in ("liquidating", "defaulted") for _at, status in witness.statuses[member]
        )
        if not was_liquidated and not _may_have_missed(witness, member):
            raise Fault(_PAID, f"{member} is fined, and has missed no call", {member: {"penalty_due": 0}})


@check(_DAY_OFF, "after the moment")
def deadlines_fall_on_working_days(witness: Witness) -> None:
    for what, day in standing_deadlines():
        if not witness.almanac.is_working(day):
            raise Fault(_DAY_OFF, f"{what} falls on {day}", {"exchange": {"deadlines_on_days_off": 0}})


def _may_have_missed(witness: Witness, member: str) -> bool:
    """By the facts delivered so far."""
    deadlines = {call: witness.earliest_deadline(call) for call in witness.calls_on(member)}
    passed = {call: deadline for call, deadline in deadlines.items() if deadline < witness.now}
    if taken := _money_taken_out(witness, member):
        # That can open any call again, or make one at once.
        return bool(passed) or taken < witness.now
    return any(_paid(witness, call, deadline) < _called(witness, call) for call, deadline in passed.items())


def _called(witness: Witness, call: Call) -> Decimal:
    """A margin call takes in what is left of earlier ones; a guarantee call queues behind them."""
    if not call.fund:
        return call.amount
    earlier = [other for other in witness.calls_on(call.member) if other.issued_at <= call.issued_at]
    return sum((other.amount for other in earlier if other.fund == call.fund), Decimal(0))


def _paid(witness: Witness, call: Call, deadline: datetime) -> Decimal:
    """What arrived by the deadline, and was not yet counted in the sum called."""
    account = f"{call.member}.{call.fund}" if call.fund else call.member
    moves = {act.fields["id"]: act for act in witness.run.taken("move_deposit")}
    paid, seen = Decimal(0), set()
    for act in witness.run.taken(*_PAYMENTS):
        key, label = act.fields["id"], act.fields.get("guarantee", "")
        is_repeat, move = key in seen, moves.get(key)
        seen.add(key)
        payer, credited_at = (move.fields["to"], move.at) if move else (act.fields["member"], act.at)
        counts = label == call.fund or (not call.fund and _contributions_are_full(witness))
        in_time = credited_at > call.issued_at and act.fields.get("arrived", act.at) <= deadline
        if payer == call.member and counts and in_time and not is_repeat:
            paid += act.fields["amount"]
    for act in witness.run.taken("manual_posting"):
        if act.fields["target"] == account and call.issued_at < act.at <= deadline:
            paid += act.fields["amount"]
    return paid


def _contributions_are_full(witness: Witness) -> bool:
    """Then a payment labelled as a contribution goes to margin whole (CR 15.3)."""
    any_default = any(status == "defaulted" for seen in witness.statuses.values() for _at, status in seen)
    changes = witness.run.taken("change_contribution")
    return not any_default and all(witness.now < clock.at(act.fields["valid_from"]) for act in changes)


def _money_taken_out(witness: Witness, member: str) -> datetime | None:
    """When a payment credited to the member was first taken back or moved, or a posting drew on it."""
    run = witness.run
    own = {act.fields["id"] for act in run.taken(*_PAYMENTS) if act.fields["member"] == member}
    moved_in = {act.fields["id"] for act in run.taken("move_deposit") if act.fields["to"] == member}
    acts = [act for act in run.taken("move_deposit") if act.fields["id"] in own]
    acts += [act for act in run.taken("reverse_deposit") if act.fields["id"] in own | moved_in]
    acts += [act for act in run.taken("manual_posting") if act.fields["source"] == member]
    return min((act.at for act in acts), default=None)
