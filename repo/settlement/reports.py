"""The depository's reports. The same report may come any number of times, by any way."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from core import clock
from core.reckoning import deferred
from core.refusals import Conflict, Refusal
from core.rules.text import Text
from core.states import advance, lock
from members import ledger
from repo import hooks, timeline
from repo.checks import require_state
from repo.locking import fresh
from repo.models import Deal, Fault, Instruction
from repo.running import amendments, compensation
from repo.settlement import closing, endings, instructions, opening

Kind, State = Instruction.Kind, Instruction.State
OUTCOMES = [(State.SETTLED.value, State.SETTLED.label), (State.FAILED.value, State.FAILED.label)]


def find_instruction(number: str) -> Instruction:
    if (found := Instruction.objects.filter(pk=_id_in(number, "CD-")).first()) is None:
        raise Refusal("unknown_instruction", _("There is no instruction %(number)s."), number=number)
    return found


def find_deal(number: str) -> Deal:
    if (found := Deal.objects.filter(pk=_id_in(number, "RP-")).first()) is None:
        raise Refusal("unknown_deal", _("There is no repo %(number)s."), number=number)
    return found


def _id_in(number: str, prefix: str) -> int:
    """Zero, which no row has, if it is no number."""
    digits = number.strip().upper().removeprefix(prefix)
    return int(digits) if digits.isascii() and digits.isdecimal() and len(digits) < 16 else 0


@transaction.atomic
def record(
    instruction: Instruction,
    outcome: str,
    at_fault: str = "",
    settled_at: datetime | None = None,
    compensation_unpaid: bool = False,
) -> bool:
    """False if this report is already on record. `settled_at` is by default now."""
    row = _locked(instruction)
    is_settled = outcome == State.SETTLED
    if row.kind == Kind.COMPENSATION and not is_settled:
        at_fault = row.demand.payer if row.demand else at_fault
    _check(row, is_settled, at_fault, compensation_unpaid)
    if row.state == State.REVOKED and not is_settled:
        # Nothing moved, which is what the revocation asked for.
        return False
    if row.state not in (State.AWAITING, State.REVOKED):
        _require_same(row, (outcome, at_fault, compensation_unpaid))
        return False
    cause = Text(_("The depository has reported on instruction %(number)s."), number=row.number)
    with deferred():
        if is_settled:
            _settle(row, settled_at or clock.now(), compensation_unpaid)
        else:
            advance(row, "fail", at_fault)
            if row.demand:
                compensation.payment_failed(row.demand)
            else:
                _fail_leg(row.deal, at_fault)
    hooks.facts_changed(Q(pk=row.deal_id), cause)
    return True


def _locked(instruction: Instruction) -> Instruction:
    """A report that may undo a deal's end needs the books first, as that credits the fees."""
    if Deal.objects.filter(pk=instruction.deal_id).exclude(state__in=Deal.LIVE).exists():
        ledger.lock_books()
    return fresh(instruction)


def check_failure(deal: Deal) -> None:
    require_state(deal, *Deal.LIVE)
    if deal.state == Deal.State.OPEN and clock.today() < deal.closing_date and not deal.may_close_sooner:
        raise Refusal("not_closing_day", _("The closing day is %(day)s."), "RR 29", day=deal.closing_date)


@transaction.atomic
def fail_due_leg(deal: Deal, at_fault: str) -> None:
    """The leg that is due has failed, whether or not it had been instructed."""
    deal = fresh(deal)
    check_failure(deal)
    legs = deal.instructions.filter(kind__in=[Kind.OPENING, Kind.CLOSING], state=State.AWAITING)
    if instruction := legs.first():
        record(instruction, State.FAILED, at_fault)
    else:
        _fail_leg(deal, at_fault)


def _check(row: Instruction, is_settled: bool, at_fault: str, compensation_unpaid: bool) -> None:
    if row.kind not in Instruction.ORDERS:
        raise Refusal(
            "not_an_order", _("%(number)s is a notification, and takes no report."), number=row.number
        )
    if is_settled == bool(at_fault):
        raise Refusal(
            "bad_fault", _("Name the side at fault for a failed leg, and for no other."), "RR 27, 29"
        )
    if compensation_unpaid and not (is_settled and row.kind == Kind.CLOSING):
        raise Refusal("bad_report", _("Only a settled closing can leave compensation unreturned."), "RA 46")


def _require_same(row: Instruction, report: tuple[str, str, bool]) -> None:
    if (row.state, row.at_fault, row.compensation_unpaid) != report:
        message = _("%(number)s is already “%(state)s”, and this report says otherwise.")
        raise Conflict("report_differs", message, number=row.number, state=State(row.state).label)


def require_time(row: Instruction, moment: datetime) -> None:
    # Reports give whole minutes as a rule.
    if not row.issued_at.replace(second=0, microsecond=0) <= moment <= clock.now():
        message = _("The time of settlement must lie between the instruction (%(issued)s) and now.")
        raise Refusal("bad_time", message, issued=row.issued_at)


def _settle(row: Instruction, moment: datetime, compensation_unpaid: bool) -> None:
    require_time(row, moment)
    if row.state == State.REVOKED:
        _go_back_to(row, moment)
        row = lock(row)
    row.settled_at, row.compensation_unpaid = moment, compensation_unpaid
    row.save()
    advance(row, "settle")
    if row.demand:
        compensation.paid(row.demand, moment, row.amount)
    elif row.kind == Kind.OPENING:
        opening.settle(row.deal)
    else:
        closing.settle(row.deal, compensation_unpaid=compensation_unpaid, amount=row.amount)


def _go_back_to(row: Instruction, settled_at: datetime) -> None:
    """It settled before it was revoked, so it stands, and what was done in ignorance of that is undone."""
    if settled_at > (revoked_at := instructions.revoked_at(row)):
        message = _(
            "%(number)s was revoked at %(revoked)s. If it had settled by then, give the time at which it did."
        )
        raise Conflict("report_differs", message, "RR 15", number=row.number, revoked=revoked_at)
    deal = lock(row.deal)
    if row.demand:
        if (successor := instructions.awaited(deal, row.kind)) and successor.demand_id == row.demand_id:
            instructions.revoke(deal, row.kind)
        return
    if twin := deal.instructions.filter(kind=row.kind, state=State.SETTLED).first():
        message = _("This leg is already settled, by %(number)s. Ask the depository which of the two stands.")
        raise Conflict("report_differs", message, "RR 15", number=twin.number)
    if row.terms is None and (row.security_id, row.closing_date) != (deal.security_id, deal.closing_date):
        message = _("The deal's terms have changed since %(number)s, and the earlier ones are not on record.")
        raise Conflict("report_differs", message, "RR 15", number=row.number)
    why = Text(_("Instruction %(number)s had settled before it was revoked."), number=row.number)
    if deal.state not in Deal.LIVE:
        deal = endings.resume(deal, why)
    instructions.revoke(deal, row.kind)
    amendments.lapse_pending(deal)
    if row.terms:
        deal.return_to(row.terms)
        deal.save()
    timeline.record(deal, "honour", why, clause="RR 15")


def _fail_leg(deal: Deal, at_fault: str) -> None:
    sides = timeline.BOTH if at_fault == Fault.BOTH else [at_fault]
    if deal.state == Deal.State.CONCLUDED:
        opening.fail(deal, sides)
    else:
        closing.fail(deal, sides)
