"""Withdraws a whole file before its session. The session then waits for the corrected one."""

from datetime import date

from django.db.models import Count, Sum
from django.utils.translation import gettext_lazy as _

from clearing.corrections import changes
from clearing.corrections.remedies import FactList, StoredTerms, Terms, record, remedy
from clearing.intake import senders, withdrawing
from clearing.models import CompleteDay, Correction, Submission
from clearing.rules.contract import plain
from core.loads.models import Load
from core.queueing import enqueue
from core.rules.text import Text
from core.tasks import run_timetable
from core.timetable import Wait
from members.approvals import services
from members.approvals.kinds import Effect
from members.approvals.models import Approval
from members.models import Member
from members.notices import notify, notify_all


class _Stored(StoredTerms):
    load: int


def terms_for(load: Load) -> Terms:
    return {"load": load.pk}


def holds(day: date) -> list[Wait]:
    found = []
    of_the_day = Submission.objects.filter(day=day)
    for approval in services.pending().filter(kind=WITHDRAWAL.kind.code):
        if of_the_day.filter(load=approval.terms["load"]).exists():
            message = _("The withdrawal of a file awaits approval as %(approval)s.")
            found.append(Wait("withdrawal_pending", message, approval=str(approval)))
    for mark in of_the_day.filter(kind=Submission.Kind.WITHDRAWAL).select_related("load"):
        assert mark.load
        replacements = senders.standing(day).filter(pk__gt=mark.pk, load__kind=mark.load.kind)
        if not (replacements.exists() or CompleteDay.objects.filter(day=day).exists()):
            message = _("“%(file)s” was withdrawn. Load the corrected file, or declare the day complete.")
            found.append(Wait("awaiting_file", message, file=mark.load.name))
    return found


def _load(terms: _Stored) -> Load:
    return Load.objects.get(pk=terms["load"])


def _describe(terms: _Stored) -> Effect:
    load = _load(terms)
    withdrawing.check(load)
    stored = withdrawing.submissions_of(load)
    facts: FactList = [(_("Sent by"), str(load.sender or "") or _("The command line"))]
    facts += [(_("Trading day"), day) for day in withdrawing.days_of(load)]
    if load.kind == "prices":
        facts += [
            (Submission.Kind(each.kind).label, f"{each.subject}: {plain(each.price)}")
            for each in stored
            if each.price is not None
        ]
    elif load.kind == "orders":
        stands = _("Limit shifts stand, and so does any order that another file or call has also changed.")
        facts += [(_("Orders"), withdrawing.orders_of(load).count()), (_("What happens"), stands)]
    else:
        totals = withdrawing.standing_trades(load).aggregate(
            trades=Count("pk"), contracts=Sum("quantity", default=0)
        )
        facts += [(_("Trades"), totals["trades"]), (_("Contracts"), totals["contracts"])]
    return Effect(Text(_("Withdraw the file “%(file)s”"), file=load.name), facts)


def _foresee(terms: _Stored) -> FactList:
    return changes.in_next_session(lambda: withdrawing.withdraw(_load(terms)))


def _apply(approval: Approval) -> None:
    load = _load(approval.terms)
    day = withdrawing.days_of(load)[0]
    lost = withdrawing.withdraw(load)
    record(approval, Correction.Kind.WITHDRAWAL, day=day, load=load)
    for member in Member.objects.filter(pk__in=lost):
        (_tell_of_orders if load.kind == "orders" else _tell_of_trades)(member, lost[member.pk], day)
    if load.kind == "prices":
        notify_all(
            Member.objects.filter(status__in=Member.TRADING),
            "prices_withdrawn",
            Text(_("Prices supplied for %(day)s have been withdrawn as mistaken"), day=day),
            _("They will not be used in the session. Your estimate for tonight may have changed."),
        )


def _tell_of_trades(member: Member, count: int, day: date) -> None:
    body = _(
        "They came in a file that the exchange has withdrawn, and will not be cleared. "
        "Corrected trades may follow under the same ids."
    )
    subject = Text(_("Your trades withdrawn as mistaken: %(count)s"), count=count)
    notify(member, "trades_withdrawn", subject, body, link=f"/trades/?day={day}")


def _tell_of_orders(member: Member, count: int, day: date) -> None:
    body = _("The exchange has withdrawn the file of %(day)s that reported them. Corrected ones may follow.")
    subject = Text(_("Your orders withdrawn as mistaken: %(count)s"), count=count)
    notify(member, "orders_withdrawn", subject, Text(body, day=day))


WITHDRAWAL = remedy(
    "withdraw_load",
    _("Withdrawal of a file"),
    _describe,
    _apply,
    foresee=_foresee,
    drop=lambda approval: enqueue(run_timetable),
)
