"""Reopens the last cleared day, and clears it again once it is corrected."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.corrections import changes
from clearing.corrections.remedies import FactList, StoredTerms, Terms, record, remedy, tried
from clearing.jobs import LANE
from clearing.market import days
from clearing.models import Certificate, Correction, Session, Submission
from clearing.money import balances, debts
from clearing.rules.contract import plain
from clearing.session import again
from clearing.session.doubts import Doubts
from clearing.transfers import orders
from core import calendar, clock
from core.models import JobRun
from core.refusals import Conflict, Refusal
from core.rules.text import Tenge, Text, verbatim
from core.states import lock_name
from core.timetable import JOBS
from members.approvals.kinds import Effect
from members.approvals.models import Approval
from members.models import Account, Member
from members.notices import notify_all

_MOST_INPUTS = 50


class _Stored(StoredTerms):
    day: str
    revision: int


def terms_for(day: date) -> Terms:
    """With the revision, an approval can't outlive the session that it was prepared for."""
    session = Session.objects.filter(day=day).first()
    if session is None:
        raise Refusal("not_cleared", _("%(day)s has not been cleared yet."), day=day)
    return {"day": day, "revision": session.revision}


def _closes_at(day: date) -> datetime:
    """The next working day's first job that moves futures money."""
    following = calendar.next_working_day(day)
    hours = [job.hour.on(following) for job in JOBS.values() if job.hour and job.lane == LANE]
    return clock.at(following, min(hours))


def is_reopenable(session: Session) -> bool:
    return session == days.last_session() and not days.reopened_day() and not _is_too_late(session.day)


def _is_too_late(day: date) -> bool:
    jobs = [job.name for job in JOBS.values() if job.lane == LANE]
    return clock.now() > _closes_at(day) or JobRun.objects.filter(job__in=jobs, day__gt=day).exists()


def _session(terms: _Stored) -> Session:
    session = Session.objects.filter(day=terms["day"], revision=terms["revision"]).first()
    if session is None:
        raise Conflict("session_replaced", _("That session has been replaced since this was prepared."))
    return session


def _reopen(terms: _Stored) -> Session:
    session = _session(terms)
    if reopened := days.reopened_day():
        raise Refusal("already_reopened", _("%(day)s is reopened already."), day=reopened)
    if session.state != Session.State.COMPLETED:
        raise Refusal("not_cleared", _("%(day)s has not been cleared yet."), day=session.day)
    if not is_reopenable(session):
        message = _(
            "%(day)s could be reopened only until the next working day's first job, at %(until)s. "
            "Void the trade or correct the final price instead."
        )
        raise Refusal("too_late", message, day=session.day, until=_closes_at(session.day))
    return again.reopen(session)


def _balances() -> changes.Figures:
    found: dict[str, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    held = Account.objects.exclude(member=None).values_list("member__code", "kind", "balance")
    for code, kind, balance in held:
        found[code]["margin" if kind == Account.Kind.MARGIN else "guarantee_balance"] += balance
    for name, amounts in (("debt", debts.all_debts()), ("claims", debts.all_claims())):
        for code, amount in amounts.items():
            found[code][name] = amount
    return found


def _describe_reopening(terms: _Stored) -> Effect:
    with tried():
        before = _balances()
        day = _reopen(terms).day
        after = _balances()
    what = _(
        "The session's money is moved back, its margin calls are closed and its certificates are marked as "
        "replaced. Payments made since stand. The next morning's jobs wait until the day is cleared again."
    )
    facts = [(_("What happens"), what), *changes.differences(before, after)]
    return Effect(Text(_("Reopen %(day)s"), day=day), facts, changes.debits(before, after))


def _apply_reopening(approval: Approval) -> None:
    # A job that had begun would go on, once it got the books, with the day half undone.
    if not lock_name(f"timetable:{LANE}", wait=False):
        raise Refusal("timetable_busy", _("A timetabled job is running. Try again in a moment."))
    certified = list(Member.objects.filter(certificates__session=_session(approval.terms)))
    day = _reopen(approval.terms).day
    record(approval, Correction.Kind.REOPENING, day=day)
    body = _(
        "The exchange is correcting a mistake. That session's money has been moved back, and its certificate "
        "and any margin call no longer hold. Your payments stand. A new certificate will follow."
    )
    subject = Text(_("The session of %(day)s will be held again"), day=day)
    notify_all(certified, "day_reopened", subject, body, link=f"/certificates/{day}/")


def _reopened(terms: _Stored) -> Session:
    session = _session(terms)
    if session.state != Session.State.REOPENED:
        raise Refusal("not_reopened", _("%(day)s has not been reopened."), day=session.day)
    return session


def _certified(session: Session) -> changes.Figures:
    rows = Certificate.with_replaced.filter(session=session).values("member__code", *changes.CERTIFIED)
    return {row.pop("member__code"): row for row in rows}


def _inputs_since(replaced: Session) -> FactList:
    sent = Submission.objects.filter(day=replaced.day, pk__gt=replaced.last_submission_id or 0).order_by("pk")
    facts: FactList = [
        (Submission.Kind(each.kind).label, Text(_("%(what)s, from %(sender)s"), **_in_words(each)))
        for each in sent.select_related("load")[:_MOST_INPUTS]
    ]
    return [(_("Inputs since the day was reopened"), sent.count()), *facts]


def _in_words(sent: Submission) -> dict[str, object]:
    named = f"{sent.subject} {'' if sent.price is None else plain(sent.price)}".strip()
    what = named or (sent.load.name if sent.load else sent.count)
    return {"what": what, "sender": sent.sender or Submission.Source(sent.source).label}


def _transfers_at_risk() -> FactList:
    members = Member.objects.filter(pk__in=orders.accepted().values("member")).order_by("code")
    words = _(
        "Its accepted transfers of %(amount)s are no longer covered, and may be refused in the morning."
    )
    return [
        (verbatim(member.code), Text(words, amount=Tenge(now.reserved)))
        for member in members
        if (now := balances.standing(member)).debt or now.reserved > now.margin - now.initial_margin
    ]


def _describe_clearing(terms: _Stored) -> Effect:
    session, doubts = _reopened(terms), list[Doubts]()
    replaced = Session.with_replaced.get(day=session.day, revision=session.revision - 1)
    with tried():
        before = _balances()
        new = _certified(again.clear_again(session, doubts.append))
        moves, at_risk = changes.debits(before, _balances()), _transfers_at_risk()
    changed = changes.compare(_certified(replaced), new)
    heading = (
        _("From the replaced certificate to the new one") if changed else _("No member's figures change.")
    )
    facts = [
        *_inputs_since(replaced),
        *((_("Still in doubt"), text) for text in doubts[0].texts),
        (_("Each member's change"), heading),
        *changed,
        *at_risk,
    ]
    return Effect(Text(_("Clear %(day)s again"), day=session.day), facts, moves)


def _apply_clearing(approval: Approval) -> None:
    session = again.clear_again(_reopened(approval.terms))
    record(approval, Correction.Kind.CLEARING_AGAIN, day=session.day)


REOPENING = remedy("reopen_day", _("Reopening of a day"), _describe_reopening, _apply_reopening)
CLEARING_AGAIN = remedy("clear_again", _("Clearing of a reopened day"), _describe_clearing, _apply_clearing)
