"""Corrects or withdraws a depository's report: what rested on it is undone, and the right one is recorded."""

from dataclasses import asdict, dataclass, replace
from datetime import datetime
from functools import partial
from typing import NotRequired, TypedDict

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from core import audit
from core.reckoning import deferred
from core.refusals import Refusal
from core.roles import Role
from core.rules.text import Text
from core.states import advance, lock
from members.approvals import services
from members.approvals.kinds import Effect, Kind
from members.approvals.models import Approval
from members.models import User
from repo import hooks, timeline
from repo.checks import has_passed
from repo.corrections import changes
from repo.locking import fresh
from repo.models import Claim, Deal, Demand, Fault, Instruction
from repo.rule_settings import CUT_OFF
from repo.running import amendments, compensation
from repo.settlement import claims, closing, endings, instructions, reports

Leg, State = Instruction.Kind, Instruction.State
OUTCOMES = [*reports.OUTCOMES, (State.AWAITING.value, _("Not known yet: withdraw the report"))]
_FAILED_LEGS = {Deal.State.OPENING_FAILED: Leg.OPENING, Deal.State.CLOSING_FAILED: Leg.CLOSING}
_CORRECTED = _("The depository's report has been corrected.")


@dataclass(frozen=True)
class Report:
    outcome: str
    at_fault: str = ""
    settled_at: datetime | None = None
    compensation_unpaid: bool = False

    def words(self) -> Text:
        if self.outcome == State.FAILED:
            return Text(
                _("Failed; at fault: %(side)s"), side=Fault(self.at_fault).label if self.at_fault else None
            )
        if self.outcome == State.AWAITING:
            return Text(State.AWAITING.label)
        unreturned = _("Settled at %(moment)s; compensation was not returned")
        return Text(
            unreturned if self.compensation_unpaid else _("Settled at %(moment)s"), moment=self.settled_at
        )


def prepare(subject: Instruction | Deal, user: User, report: Report, reason: str, key: str = "") -> Approval:
    """The subject is a deal only where its leg was recorded as failed with no report on an instruction."""
    return services.prepare(REPORT, user, _terms(subject, report), reason, key=key)


def effect(subject: Instruction | Deal, report: Report) -> Effect:
    deal = subject if isinstance(subject, Deal) else subject.deal
    old, report = on_record(subject), _completed(subject, report)
    changed = changes.tried(Q(pk=deal.pk), partial(_correct, subject, report))
    title = Text(_("Correct the depository's report on %(number)s"), number=subject.number)
    return Effect(title, [(_("On record"), old.words()), (_("Corrected to"), report.words()), *changed])


def is_correctable(subject: Instruction | Deal) -> bool:
    if isinstance(subject, Instruction):
        return subject.state in (State.SETTLED, State.FAILED)
    leg = _FAILED_LEGS.get(Deal.State(subject.state))
    last = subject.instructions.filter(kind=leg).first()
    return leg is not None and not (last and last.state == State.FAILED)


def on_record(subject: Instruction | Deal) -> Report:
    if not is_correctable(subject):
        raise Refusal("no_report", _("There is no report on %(number)s to correct."), number=subject.number)
    if isinstance(subject, Instruction):
        return Report(subject.state, subject.at_fault, subject.settled_at, subject.compensation_unpaid)
    guilty = [party.side for party in subject.parties.all() if party.at_fault]
    return Report(State.FAILED, guilty[0] if len(guilty) == 1 else Fault.BOTH)


def _completed(subject: Instruction | Deal, report: Report) -> Report:
    """A settlement with no time given took place when the wrong report said, or when that came."""
    if report.outcome != State.SETTLED:
        report = replace(report, settled_at=None)
    if isinstance(subject, Deal):
        return report
    if report.outcome == State.FAILED and subject.demand:
        return replace(report, at_fault=subject.demand.payer)
    if report.outcome == State.SETTLED and not report.settled_at:
        return replace(report, settled_at=subject.settled_at or audit.history(subject).latest("pk").at)
    return report


def _correct(subject: Instruction | Deal, report: Report) -> None:
    subject = fresh(subject)
    old, deal = on_record(subject), subject if isinstance(subject, Deal) else subject.deal
    if report == old:
        raise Refusal("no_change", _("This is what is on record already."))
    if (report.outcome == State.FAILED) != bool(report.at_fault):
        raise Refusal(
            "bad_fault", _("Name the side at fault for a failed leg, and for no other."), "RR 27, 29"
        )
    message = _("The report on %(number)s is corrected. It was: %(old)s. It is now: %(new)s.")
    what = Text(message, number=subject.number, old=old.words(), new=report.words())
    timeline.record(deal, "correct_report", what, clause="RR 15")
    with deferred():
        if isinstance(subject, Deal):
            _correct_uninstructed(subject, report)
        else:
            audit.record("correct", subject, what)
            _correct_instruction(subject, old, report)
    hooks.facts_changed(Q(pk=deal.pk), _CORRECTED)


def _correct_instruction(row: Instruction, old: Report, report: Report) -> None:
    if not row.demand and report.settled_at and report == replace(old, settled_at=report.settled_at):
        # Nothing rests on the hour at which a leg settled.
        reports.require_time(row, report.settled_at)
        row.settled_at = report.settled_at
        row.save()
        return
    _require_nothing_in_the_way(row)
    row = advance(row, "withdraw_report")
    if row.demand:
        _undo_compensation(row, row.demand, old)
    else:
        _undo_leg(row)
    if report.outcome != State.AWAITING:
        reports.record(row, **asdict(report))
    elif row.demand and lock(row.demand).state not in Demand.UNPAID:
        instructions.revoke(row.deal, row.kind)
        closing.reinstruct(lock(row.deal))
    if row.demand and lock(row.demand).was_missed:
        compensation.mark_missed(row.demand.due_at)


def _require_nothing_in_the_way(row: Instruction) -> None:
    others = row.deal.instructions.exclude(pk=row.pk)
    in_the_way = Q(kind=row.kind, state=State.AWAITING)
    if row.kind == Leg.OPENING:
        in_the_way |= Q(state=State.SETTLED)
    elif row.kind == Leg.CLOSING:
        in_the_way |= Q(kind=row.kind, state=State.SETTLED) | Q(
            kind=row.kind, pk__gt=row.pk, state=State.FAILED
        )
    if other := others.filter(in_the_way).first():
        message = _("Instruction %(number)s is “%(state)s”. Record or correct the report on that one first.")
        raise Refusal("later_report", message, number=other.number, state=State(other.state).label)
    if row.kind == Leg.CLOSING and row.deal.state not in (Deal.State.CLOSED, Deal.State.CLOSING_FAILED):
        raise Refusal("no_report", _("There is no report on %(number)s to correct."), number=row.number)


def _undo_compensation(row: Instruction, owed: Demand, old: Report) -> None:
    if old.settled_at:
        compensation.take_back_payment(owed, old.settled_at, row.amount)
    elif owed.state in Demand.UNPAID:
        owed.ordered_at = row.issued_at
        owed.save()
        closing.reinstruct(row.deal)


def _undo_leg(row: Instruction) -> None:
    deal = _resumed(row.deal)
    if row.kind == Leg.OPENING and deal.state == Deal.State.OPEN:
        instructions.revoke(deal, Leg.CLOSING, Leg.COMPENSATION)
        amendments.lapse_pending(deal)
        if owed := compensation.unpaid_demand(deal):
            advance(owed, "lapse")
        advance(deal, "undo_opening", note=_CORRECTED)


def _correct_uninstructed(deal: Deal, report: Report) -> None:
    day = deal.opened_on if deal.state == Deal.State.OPENING_FAILED else deal.closing_date
    if report.outcome == State.SETTLED:
        message = _("Only an instruction can settle. Enter the depository's report on it, with the time.")
        raise Refusal("not_instructed", message, "RR 15")
    if report.outcome == State.AWAITING and has_passed(CUT_OFF, day):
        raise Refusal(
            "too_late", _("The cut-off has passed, so this leg can no longer be instructed."), "RR 21"
        )
    deal = _resumed(deal)
    if report.outcome == State.FAILED:
        reports.fail_due_leg(deal, report.at_fault)
    else:
        closing.reinstruct(deal)


def _resumed(deal: Deal) -> Deal:
    """Also takes back what the end brought about and no reckoning keeps."""
    if deal.state in Deal.LIVE:
        return deal
    for claim in deal.claims.filter(kind__in=[Claim.Kind.RETURN, Claim.Kind.DAMAGES], amount__gt=0):
        claims.revise(claim, None, _CORRECTED)
    revoked = deal.instructions.exclude(revokes=None).values("revokes")
    for told in deal.instructions.filter(kind__in=[Leg.UNBLOCK, Leg.ANNULLED]).exclude(pk__in=revoked):
        instructions.tell_of_revocation(told)
    return endings.resume(deal, _CORRECTED)


class _StoredReport(TypedDict):
    outcome: str
    at_fault: str
    settled_at: str | None
    compensation_unpaid: bool


class _Terms(TypedDict):
    deal: NotRequired[int]
    instruction: NotRequired[int]
    report: _StoredReport


def _terms(subject: Instruction | Deal, report: Report) -> dict[str, object]:
    return {"deal" if isinstance(subject, Deal) else "instruction": subject.pk, "report": asdict(report)}


def _read(terms: _Terms) -> tuple[Instruction | Deal, Report]:
    given = terms["report"]
    settled_at = datetime.fromisoformat(given["settled_at"]) if given["settled_at"] else None
    report = Report(given["outcome"], given["at_fault"], settled_at, given["compensation_unpaid"])
    if "deal" in terms:
        return Deal.objects.get(pk=terms["deal"]), report
    return Instruction.objects.get(pk=terms["instruction"]), report


def _apply(approval: Approval) -> None:
    subject, report = _read(approval.terms)
    _correct(subject, _completed(subject, report))


REPORT: Kind[_Terms] = Kind(
    "repo_report",
    _("Correction of a depository's report"),
    [Role.CLEARING],
    lambda terms: effect(*_read(terms)),
    _apply,
    describing_takes_locks=True,
)
