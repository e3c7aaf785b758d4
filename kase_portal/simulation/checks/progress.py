"""No call, deal or day is stuck with no way forward."""

from datetime import datetime, time

from clearing.defaults.models import Default
from clearing.models import MarginCall, Session
from core import clock
from kase_portal.simulation.almanac import DAY
from kase_portal.simulation.faults import Fault
from kase_portal.simulation.witness import Witness, check
from repo.models import Deal, Instruction

_DAY, _CALL, _DEAL = "stuck day", "stuck call", "stuck deal"
_CLOSE, _CUT_OFF, _END_OF_DAY = time(15, 30), time(16), time(18)


@check(_DAY, "after the timetable")
def every_day_is_cleared(witness: Witness) -> None:
    day = witness.now.date() if witness.now.time() > _CLOSE else witness.now.date() - DAY
    while not witness.almanac.is_working(day):
        day -= DAY
    is_due = day >= witness.run.market.set_up["start"] and not witness.almanac.is_down(witness.now)
    if is_due and not Session.objects.filter(day=day, state="completed").exists():
        raise Fault(_DAY, f"{day} has not been cleared", {"exchange": {"last_cleared": day}})


@check(_CALL, "after the timetable")
def margin_calls_follow_the_balances(witness: Witness) -> None:
    """The last session's call asks for what is lacking, and is acted on once its time is up."""
    last = Session.objects.filter(state="completed").order_by("-day")[:1]
    for pk, initial in MarginCall.objects.filter(session=last).values_list("pk", "initial_margin"):
        call = witness.calls["margin", pk]
        member = call.member
        since, status = witness.statuses[member][-1]
        if status != "active" or since > call.issued_at:
            continue
        found = witness.run.read("member", member, "margin", "debt", "top_up")
        if Default.objects.filter(member__code=member, opened_at__gte=call.issued_at).exists():
            continue
        if (lacking := max(initial + found["debt"] - found["margin"], 0)) != found["top_up"]:
            message = f"{member} lacks {lacking}, and is asked for {found['top_up']}"
            raise Fault(_CALL, message, {member: {"top_up": lacking}})
        if lacking and _is_long_past(witness, call.issued_at, witness.latest_deadline(call)):
            raise Fault(_CALL, f"Nothing came of {member}'s unmet call", {member: {"status": "insolvent"}})


@check(_CALL, "after the timetable")
def defaults_move_on(witness: Witness) -> None:
    for member, history in witness.statuses.items():
        since, status = history[-1]
        following = {"insolvent": "liquidating", "liquidating": "defaulted"}.get(status)
        if following and _is_long_past(witness, since, _end_of_next_day(witness, since)):
            raise Fault(_CALL, f"{member} has been {status} since {since}", {member: {"status": following}})


@check(_DEAL, "after the timetable")
def deals_move_on(witness: Witness) -> None:
    """Once a leg's day is over, the leg has failed or is with the depository."""
    if not (names := witness.run.deals()) or witness.almanac.is_down(witness.now):
        return
    instructed = Instruction.objects.filter(state="awaiting").values("deal")
    for deal in Deal.objects.filter(state__in=Deal.LIVE).exclude(pk__in=instructed):
        name, closes = names[deal.pk], witness.almanac.working_day_from(deal.agreed_date)
        if deal.closing_date != closes:
            message = f"{name} closes on {deal.closing_date}, not on the first working day from its date"
            raise Fault(_DEAL, message, {name: {"closing_date": closes}})
        day, failed = (
            (closes, "closing_failed") if deal.state == "open" else (deal.opened_on, "opening_failed")
        )
        cut_off = clock.at(day, _CUT_OFF)
        heard = [act.at for act in witness.run.taken("repo_report") if act.fields["repo"] == name]
        if last_heard := max((at for at in heard if at > cut_off), default=None):
            cut_off = _end_of_next_day(witness, last_heard)
        if _is_long_past(witness, clock.at(day), cut_off):
            raise Fault(
                _DEAL, f"{name} is still {deal.state}, and nothing is awaited", {name: {"state": failed}}
            )


def _is_long_past(witness: Witness, since: datetime, deadline: datetime) -> bool:
    """Force majeure and downtime may put off what follows a deadline, to the next working day at most."""
    if troubled_until := witness.almanac.troubled_until(since, witness.now):
        deadline = _end_of_next_day(witness, max(troubled_until, witness.almanac.extended(deadline, since)))
    return deadline < witness.now


def _end_of_next_day(witness: Witness, moment: datetime) -> datetime:
    return clock.at(witness.almanac.working_day_after(clock.day_of(moment)), _END_OF_DAY)
