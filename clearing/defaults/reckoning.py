"""What is due on arrears and guarantee calls, at what penalty, and whether an insolvency stands."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.defaults import guarantee_calls, histories, insolvency, penalties
from clearing.defaults.models import Arrear, GuaranteeCall, Waterfall
from clearing.market import days
from clearing.money.margin_calls import open_call
from core import clock
from core.compiled import compiled
from core.due import moved_deadlines
from core.reckoning import Difference, Scope, subject
from core.rules.text import Tenge, Text, Words
from core.states import advance
from members.notices import notify

State = GuaranteeCall.State


@subject(Scope.MONEY)
def obligations() -> Iterator[Difference]:
    """Penalties wait until what is due is booked, as the next round then sees it."""
    found = histories.of_all()
    changes = [change for history in found if (change := _change_of(history))]
    yield from changes or penalties.differences(found)
    unpaid = [history.obligation for history in found if history.obligation.remaining and not changes]
    yield from moved_deadlines(unpaid, _tell_of_move)


@subject(Scope.MONEY)
def restorations() -> Iterator[Difference]:
    return moved_deadlines(_unrestored(), _tell_defaulters)


@compiled
def _unrestored() -> QuerySet[Waterfall]:
    return Waterfall.objects.filter(state=Waterfall.State.DRAWN).prefetch_related("defaults")


subject(Scope.MONEY)(insolvency.differences)


def _change_of(history: histories.History) -> Difference | None:
    obligation, due = history.obligation, history.unpaid(None)
    member = obligation.member
    if isinstance(obligation, GuaranteeCall) and member.status in guarantee_calls.GONE:
        what = Text(_("%(member)s has no contribution to keep up, and still has a call."), member=member.code)
        return Difference(what, lambda cause: advance(obligation, "close"))
    if due == obligation.remaining:
        return None
    words = _("%(new)s is left to pay of what %(member)s owed by %(due)s, and %(old)s is booked.")
    what = Text(
        words, member=member.code, due=obligation.due_at, new=Tenge(due), old=Tenge(obligation.remaining)
    )
    return Difference(what, partial(_set_remaining, obligation, due))


def _set_remaining(obligation: Arrear | GuaranteeCall, due: Decimal, cause: Words) -> None:
    has_risen, obligation.remaining = due > obligation.remaining, due
    if has_risen and obligation.charges.all() and not days.reopened_day():
        # The days already charged for a payment that has gone back are still owed. A repayment that a
        # reopened session made never happened, and its invoice goes with it.
        obligation.invoiced_to = clock.now()
    obligation.save(update_fields=["remaining", "invoiced_to"])
    if isinstance(obligation, GuaranteeCall):
        _follow_call(obligation, has_risen, cause)


def _follow_call(call: GuaranteeCall, has_risen: bool, cause: Words) -> None:
    where = {"clause": "FR 29", "link": guarantee_calls.PAGE}
    if not call.remaining:
        advance(call, "meet")
        body = Text(_("Nothing is left to pay of the %(amount)s that was called."), amount=Tenge(call.amount))
        notify(call.member, "guarantee_call_met", _("Your guarantee call is met"), body, **where)
    elif has_risen:
        if call.state == State.MET:
            advance(call, "reopen", note=cause)
        values = {"amount": Tenge(call.remaining), "due": call.deadline or call.due_at}
        title = Text(_("Guarantee call: pay %(amount)s by %(due)s"), **values)
        body = Text(
            _("%(why)s Pay %(amount)s at once. The first deadline, %(due)s, stands."), why=cause, **values
        )
        notify(call.member, "guarantee_call", title, body, **where)


def _tell_of_move(obligation: Arrear | GuaranteeCall, news: Text) -> None:
    if isinstance(obligation, GuaranteeCall):
        words = _("Your guarantee call is now due by %(due)s")
    elif open_call(obligation.member):
        # It has been told of its margin call, which includes this.
        return
    else:
        words = _("Your unpaid variation margin is now due by %(due)s")
    title = Text(words, due=obligation.deadline)
    notify(obligation.member, "deadline_moved", title, news, clause="CR 30.3", link=guarantee_calls.PAGE)


def _tell_defaulters(waterfall: Waterfall, news: Text) -> None:
    title = Text(_("The members' contributions must now be restored by %(due)s"), due=waterfall.deadline)
    for case in waterfall.defaults.all():
        notify(case.member, "deadline_moved", title, news, clause="FR 28", link=case.get_absolute_url())
